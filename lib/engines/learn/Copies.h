#pragma once

#include "Kinds.h"
#include "Slice.h"

namespace unheap::learn {

/// The variables that are constants, or copies of one another, at each loop. The kernel's lowering simplifies nothing,
/// so it leaves many, and each would otherwise multiply the literals and need a lucky guess.
class Copies {
public:
  Copies(const System &system, const Slice &slice);

  /// Equations that are inductive together.
  std::vector<ir::Expr> equationsAt(std::size_t cut) const;
  /// Whether another live variable of its kind has its value, and stands for it in clauses.
  bool isCopy(std::size_t cut, ir::VarId id, const Kinds &kinds) const;
  bool isConstant(std::size_t cut, ir::VarId id) const;

private:
  /// For each variable, a constant or the first variable that has its value.
  using Originals = std::map<ir::VarId, ir::Expr>;

  bool arrive(const vc::Step &step, const vc::Visit &edge);

  const System &system_;
  std::vector<std::vector<ir::VarId>> variables_; ///< At each loop, those that are live at the most loops first.
  std::vector<std::optional<Originals>> originals_;
  std::set<ir::VarId> counters_;
};

} // namespace unheap::learn
