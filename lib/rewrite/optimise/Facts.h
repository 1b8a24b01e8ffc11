#pragma once

#include "Build.h"
#include "unheap/ir/Interval.h"

#include <unordered_map>

namespace unheap::optimise {

using namespace lower;

/// What is known at one point of a walk down the dominator tree. Each fact bears the time at which it was learnt, and
/// lapses when one of its variables is set later.
class Facts {
public:
  /// Identifiers from the program's number of variables up to `count` are free to stand for parts of the heap.
  Facts(const Program &program, std::size_t count);

  struct Mark {
    std::size_t variables;
    std::size_t terms;
  };
  Mark mark() const { return {variableLog_.size(), termLog_.size()}; }
  /// Forgets all that was learnt since the mark.
  void rewind(Mark mark);
  /// Saves memory once no earlier mark will be rewound to.
  void dropMarks() {
    variableLog_.clear();
    termLog_.clear();
  }

  /// The variable gets a new, unknown value.
  void forget(VarId id);
  /// Reading the variable may be replaced by `value`.
  void equate(VarId id, const Expr &value);
  bool isCopyOf(VarId copy, VarId original) const;
  /// This holds for good.
  void declareNonNegative(VarId id) { variables_[id].isNonNegative = true; }
  void restrict(VarId id, Interval range);
  void assume(const Expr &condition, bool holds = true);

  /// The value of a condition, or of a term that stands for a field's contents.
  void remember(const Expr &term, const Expr &value);
  std::optional<Expr> recall(const Expr &term) const;

  Expr simplified(const Expr &expr) const;
  Interval rangeOf(const Expr &expr, int depth = 6) const;
  Interval rangeOf(VarId id) const;

private:
  struct Timed {
    Expr value;
    std::uint32_t time = 0; ///< 0 when there is no value.
  };
  struct Knowledge {
    Timed equal;
    std::uint32_t setAt = 0;
    bool isCounter = false;
    bool isNonNegative = false;
    Interval range;
  };

  Knowledge &edit(VarId id);
  bool isUnchangedSince(const Expr &expr, std::uint32_t time) const;
  void restrict(const Expr &variable, Interval range);
  void assumeOrder(const Expr &low, const Expr &high, Integer gap);
  void assumeUnequal(const Expr &variable, const Expr &other);
  std::optional<Expr> lastingForm(const Expr &condition) const;
  Expr simplifiedNode(const Expr &node) const;
  Expr decided(const Expr &comparison) const;

  const Program &program_;
  Table<VarId, Knowledge> variables_;
  std::unordered_map<Expr, Timed> terms_;
  std::vector<std::pair<VarId, Knowledge>> variableLog_;
  std::vector<std::pair<Expr, Timed>> termLog_;
  std::uint32_t now_ = 1;
};

} // namespace unheap::optimise
