#pragma once

#include "unheap/kernel/vc/Logic.h"

#include <llvm/ADT/IntEqClasses.h>

#include <set>

namespace unheap::learn {

/// Values that the program assigns to each other, or compares. Only those of one kind are worth comparing.
struct Kind {
  std::optional<ir::RegionId> region; ///< For addresses.
  std::set<Integer> constants;
  /// What the program adds to such values, or takes them modulo.
  std::set<Integer> offsets;
  std::set<Integer> moduli;
  /// Whether the program orders or computes with them, rather than using them as labels.
  bool isNumeric = false;
};

class Kinds {
public:
  explicit Kinds(const vc::Logic &logic);

  /// Of a variable or a field. Any other term has the kind of its first operand that is no constant.
  unsigned kindOf(const ir::Expr &term) const { return classes_.findLeader(slotOf(term)); }
  const Kind &operator[](unsigned kind) const { return kinds_[kind]; }

private:
  unsigned slotOf(const ir::Expr &term) const;
  void relate(const ir::Stmt &statement);
  void relate(const std::vector<ir::Expr> &values, bool isOrdered);
  void gather(const ir::Expr &value, std::vector<unsigned> &slots, Kind &facts) const;
  void join(unsigned first, unsigned second);

  const vc::Logic &logic_;
  llvm::IntEqClasses classes_;
  std::vector<Kind> kinds_;
};

} // namespace unheap::learn
