#pragma once

#include "Kinds.h"
#include "Tactics.h"

#include <llvm/ADT/Hashing.h>

namespace unheap::shape {

/// What a pointer field is for.
enum class Link {
  Owning,   ///< Also a field of which nothing is known yet.
  Next,     ///< It leads on to another node of the same kind.
  Back,     ///< It answers a `Next` field.
  Owner,    ///< It points to a block of another kind that holds the structure.
  Last,     ///< It points to the last node of a list that another field holds.
  Borrowed, ///< It points to a node of another structure.
  Counted,  ///< It points to a block that several nodes hold together.
};

/// The predicates as far as they have been guessed. Learning throws `Restart`, after which the cases are found anew.
class Grammar {
public:
  /// The kind of the nodes, and where their root points.
  using Key = std::pair<KindId, Integer>;
  /// What a field holds, so that null can stand for an empty one of those.
  struct Child {
    Key predicate;
    std::vector<Value> arguments; ///< In the terms of the holder's case.
  };

  explicit Grammar(const Kinds &kinds) : kinds_(kinds) {}

  const Definitions &definitions() const { return definitions_; }
  void forgetCases();
  bool hasBackLinks() const { return llvm::is_contained(llvm::make_second_range(links_), Link::Back); }
  bool hasTrees() const {
    return llvm::any_of(llvm::make_first_range(links_), [&](Field field) { return countNextFields(field.kind) > 1; });
  }

  Link linkOf(Field field) const;
  bool pointsUp(Field field) const { return linkOf(field) == Link::Back || linkOf(field) == Link::Owner; }
  /// Each returns whether that is news.
  bool setLink(Field field, Link link);
  bool noteHolding(KindId holder, KindId held, Integer entry);

  bool noteAnswer(Field next, Field back, Integer offset) { return answers_.try_emplace({next, back}, offset).second; }
  std::optional<Field> answerTo(Field next) const;
  /// What a node passes to the next one: itself for each link that answers, and otherwise what it was passed.
  std::vector<Value> argumentsAlong(Field next, Key key) const;

  /// The variable that holds what all nodes share through the field, such as a callback's context.
  std::map<Field, ir::VarId> sharedThrough;

  /// Nodes of the kind point into an array of so many elements.
  void noteIndexInto(KindId kind, Integer count);
  /// The bounds that are worth trying on the indices that they point to.
  const std::vector<Integer> *limitsOnIndices(KindId kind) const;

  void lend(ir::ShapeId type) { definitions_.lentTypes.push_back(type); }
  /// Only one kind can be counted.
  std::optional<KindId> countedKind;

  /// Of a block that is no node, such as a header, a recursive function gets only the structures that it has used.
  bool isPassed(ir::FunctionId function, Field field, KindId target);
  void noteUse(ir::FunctionId function, Field field);
  void stopWithholding(ir::FunctionId function);

  /// A back link is ignored until the program is seen to load it.
  bool ignores(Field field);
  void noteLoad(Field field);
  /// Returns whether any has been ignored.
  bool stopIgnoring();

  /// A recursive function has returned with two links to one node of a tree.
  bool hasSharedNodes = false;
  /// Fields that own a list of nodes of their own kind.
  std::set<Field> nestingPeers;
  /// The recursive functions that have been seen to load a link that points up.
  std::set<ir::FunctionId> climbing;
  /// Kinds of trees whose leaves point to a static block, in the place of null.
  std::set<KindId> withSentinel;

  /// Whether there can be a chain of such blocks, directly or through other kinds.
  bool isRecursive(KindId kind) const;
  /// Whether there can be any number of such blocks, since nodes or the elements of an array hold them.
  bool isHeldByNodes(KindId kind) const;
  std::optional<Integer> entryOf(KindId kind) const;
  std::size_t countNextFields(KindId kind) const;

  PredicateId predicateFor(Key key, Integer stride = 0);
  std::vector<Value> anyArguments(PredicateId predicate) const {
    return std::vector<Value>(definitions_.predicates[predicate].parameters);
  }
  Key keyOf(PredicateId predicate) const { return keys_[predicate]; }
  /// Parameter 0 names the node before. The others stand for fields that point up, of this kind or of nested ones.
  std::size_t parameterFor(Key key, Field field);
  Field fieldOf(Key key, std::size_t parameter) const { return parameters_.at(key).at(parameter - 1); }

  const Child *childAt(Field field) const;
  void noteChild(Field field, const Child &child);
  CaseId caseFor(Case form);

private:
  const Kinds &kinds_;
  std::map<Field, Link> links_;
  std::map<std::pair<Field, Field>, Integer> answers_;
  std::set<std::pair<KindId, KindId>> holdings_;
  std::map<KindId, Integer> entries_;
  std::set<Field> loaded_, ignored_;
  std::set<std::pair<ir::FunctionId, Field>> used_, withheld_;
  std::map<Key, std::vector<Field>> parameters_;
  std::map<Field, Child> children_;
  std::map<KindId, std::vector<Integer>> indexLimits_;

  Definitions definitions_;
  Table<PredicateId, Key> keys_;
  std::map<std::size_t, CaseId> cases_;
};

/// For telling declared forms apart. A collision can only lose a proof.
llvm::hash_code hashOf(const Value &value);
llvm::hash_code hashOf(const Block &block);
llvm::hash_code hashOf(const Structure &structure);

} // namespace unheap::shape
