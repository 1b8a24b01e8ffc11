#pragma once

#include "Hull.h"
#include "unheap/ir/Program.h"

#include <llvm/ADT/IntEqClasses.h>

#include <map>
#include <set>

namespace unheap::shape {

/// Sorts the program's integers into classes that are added to or compared with each other, and notes for each class
/// the constants that it meets. A field goes by its offset and width.
class Units {
public:
  explicit Units(const ir::Program &program);

  Quantity of(ir::VarId variable) const { return quantityOf(indexOf(variable)); }
  Quantity ofField(Integer offset, ir::Type type) const;
  bool hasField(Integer offset, ir::Type type) const;
  /// Whether a loop counts with it over an array that is laid out as single members.
  bool isSmallCounter(ir::VarId variable) const { return smallCounters_.contains(variable); }
  /// For an integer in a pointer, or one that the text says nothing of.
  Quantity unknown() const { return {Quantity::Number, 0, &all_}; }
  /// The same, if it only matters that it fits its type.
  Quantity unrelated() const { return {Quantity::Bounded, 0, &ofType_}; }
  const std::vector<Integer> &roughBounds() const { return rough_; }

private:
  struct Traits {
    bool grows = false, isOrdered = false, isMasked = false, isFactor = false;
    std::optional<Integer> modulus;
    std::set<Integer> limits, cases;
    std::vector<Integer> thresholds;
  };

  unsigned fieldAt(const ir::Expr &pointer, ir::Type type);
  std::optional<unsigned> unitOf(const ir::Expr &expr);
  void noteDivision(const ir::Expr &expr);
  void compare(const ir::Expr &comparison);
  bool isComputed(const ir::Expr &expr) const;
  void flow(unsigned target, const ir::Expr &value);
  void flow(unsigned target, unsigned source);
  void study(const ir::Function &function, const ir::Stmt &statement);
  Traits &traitsOf(unsigned member) { return traits_[classes_.findLeader(member)]; }
  Quantity quantityOf(unsigned member) const;

  const ir::Program &program_;
  /// The members are the variables, the results of the functions, and the fields.
  llvm::IntEqClasses classes_;
  llvm::IntEqClasses copies_; ///< Finer classes, of what is copied unchanged.
  std::map<unsigned, std::vector<Division>> divisions_;
  std::map<std::pair<Integer, unsigned>, unsigned> fields_;
  std::set<unsigned> computed_;
  std::set<ir::VarId> smallCounters_;
  std::map<unsigned, Traits> traits_;
  std::vector<Integer> all_, ofType_{INT32_MIN, 0, INT32_MAX}, rough_{-1, 0, 1, powerOfTwo(30) - 1};
};

} // namespace unheap::shape
