#pragma once

#include "Folder.h"

namespace unheap::shape {

/// Describes one node, or one element of an array, as a case.
class CaseBuilder {
public:
  /// A null link that points up is a parameter only in the first node of a nested structure, or of a coarse tree.
  CaseBuilder(Folder &folder, Block bytes, Expr origin, PredicateId predicate, bool isFirst);

  Folder::Folded build();

private:
  [[noreturn]] void giveUp() const { throw Cut{bytes_.address}; }
  Address freshAddress() { return static_cast<Address>(form_.addresses++); }
  Expr freshSymbol() { return symbol(firstNodeSymbol + integers_++); }

  void describeArray(const Stretch &stretch);
  Piece describeWayDown(const Runs::Run &run, const Kind::Array &array);
  void addElements(const Expr &start, const Expr &index, const Folder::Folded &elements);
  Value describeCell(const Stretch &cell);
  Value describeNext(const Stretch &cell);
  Value describeNested(const Stretch &cell);
  Value describeNull(Field field);
  std::optional<Value> describeFixed(const Value &pointer);
  Expr describeOffset(const Value &pointer);
  Value describeSibling(Field field, const Value &pointer);
  Value parameterWith(std::size_t parameter, const Value &actual);
  Value describeArgument(PredicateId callee, std::size_t parameter, const Value &actual);
  std::vector<Value> describeArguments(Field field, const Folder::Folded &child);
  std::vector<Value> usualArguments(Field field, PredicateId child);
  Value addChild(PredicateId predicate, std::vector<Value> arguments, const Hints &hints);
  void forgetStaleLinks(const Stretch &link);
  void numberSymbols();

  Folder &folder_;
  Grammar &grammar_ = folder_.grammar_;
  Block bytes_;
  Expr origin_;
  bool isFirst_;
  Grammar::Key key_;
  Case form_;
  Folder::Folded result_;
  std::vector<Stretch> stretches_;
  Hints childHints_;
  std::uint32_t integers_ = 0;
  std::map<Address, Address> lasts_; ///< The last nodes of nested segments, with their addresses in the case.
};

} // namespace unheap::shape
