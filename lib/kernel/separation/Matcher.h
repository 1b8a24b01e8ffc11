#pragma once

#include "unheap/kernel/separation/State.h"

#include <llvm/ADT/DenseMap.h>

namespace unheap::separation {

/// The values of the addresses and symbols of a state or a case, as far as they are known.
struct Bindings {
  std::vector<std::optional<Value>> addresses;
  std::vector<std::optional<Expr>> symbols;
};

/// What a structure or an array of a state is made of: a node of the path, or something that is folded already.
struct Member {
  Expr premise = ir::boolean(true); ///< That it is there.
  std::optional<Expr> index;        ///< In the state's array.
  std::optional<Expr> rank;         ///< In a run of elements: the symbol that says which of them it is.
  std::optional<std::size_t> parent;
  std::uint32_t slot = 0; ///< By which the parent leads to it, if that is a node.

  CaseId form{};
  std::vector<Expr> terms;
  std::vector<std::vector<Member>> nested; ///< For each slot in which the structure does not go on.

  std::shared_ptr<const Refinement> folded;
  std::optional<Expr> foldedIndex;
};

/// Adds what the refinement of a part must allow for these members.
void addObligations(Match &match, std::size_t part, const Refinement &declared, const std::vector<Member> &members);

/// Takes the parts of a state out of a path. It follows the hints, and so never searches.
class Matcher {
public:
  Matcher(const Path &path, const State &state, const Way &way);

  void matchVariables(const Variables &declared, const Variables &actual);
  void matchValues(llvm::ArrayRef<Value> declared, llvm::ArrayRef<Value> actual);
  /// Comes after the variables, which say where the blocks are.
  Match matchHeap();

private:
  using Arguments = std::vector<std::optional<Value>>;
  struct Extent {
    Expr size = ir::constant(0);
    std::optional<Hole> hole;
  };
  using ArrayMatcher = llvm::function_ref<Expr(const Piece &, Block &, const Expr &start, std::optional<Expr> end)>;

  [[noreturn]] void mismatch() const;
  std::int32_t nextHint();

  std::optional<Expr> evaluate(const Expr &declared, const Bindings &bindings);
  std::optional<Value> evaluate(const Value &declared, const Bindings &bindings);
  void bind(const Expr &declared, const Expr &actual, Bindings &bindings);
  void bind(const Value &declared, const Value &actual, Bindings &bindings);
  std::vector<Expr> termsOf(Bindings &bindings);
  Arguments argumentsOf(const Instance &declared, const Bindings &bindings);
  void bindArguments(const Instance &declared, const Arguments &arguments, Bindings &bindings);
  void adoptArguments(const Instance &folded, Arguments &arguments);
  Hole holeAt(const Value &root, const Instance &declared, Bindings &bindings);

  Block takeBlock(const Value &start);
  void matchBlock(const Block &declared, std::size_t firstPart);
  void matchPieces(const Block &declared, Block &actual, const Expr &origin, Bindings &bindings, ArrayMatcher array);
  Expr matchArray(const Piece &declared, Block &actual, const Expr &start, std::optional<Expr> end, Bindings &bindings,
                  std::vector<Member> &members);
  void matchStructure(const Structure &declared, Bindings &bindings, std::vector<Member> &members);
  Extent matchFrom(const Value &root, std::int32_t hint, PredicateId predicate, Arguments &arguments,
                   std::vector<Member> &members, Member link);
  Extent matchNode(Block &actual, const Expr &origin, std::int32_t hint, PredicateId predicate, Arguments &arguments,
                   std::vector<Member> &members, Member link);

  void matchLoans(llvm::ArrayRef<Loan> loans, const Bindings &bindings);
  void count(const Case &form, const Bindings &bindings);
  void matchCounts();

  Match match_;
  const Path &original_;
  Path &path_ = match_.rest;
  const Definitions &definitions_ = path_.world->definitions;
  const State &state_;
  const Way &way_;
  Bindings bindings_;
  llvm::ArrayRef<std::int32_t> hints_;
  std::vector<std::vector<Member>> members_;
  llvm::DenseMap<Address, unsigned> newReferences_;
};

} // namespace unheap::separation
