#pragma once

#include "unheap/ir/Interval.h"
#include "unheap/kernel/separation/Linear.h"
#include "unheap/kernel/smt/Solver.h"
#include "unheap/support/Table.h"

#include <llvm/ADT/STLExtras.h>

#include <memory>
#include <unordered_map>

namespace unheap::separation {

using ir::Expr;

inline Expr symbol(std::uint32_t number) { return ir::variable(static_cast<ir::VarId>(number), ir::Type::unbounded()); }

/// That the term is one of the powers of 2 that lie in the range.
Expr isPowerOfTwo(const Expr &term, ir::Interval range);

/// The value of anything but a symbol, given those of its operands. A condition gives 0 or 1.
Integer valueOfOperation(const Expr &expr, llvm::function_ref<Integer(const Expr &)> valueOf);

/// Asks the solver whether formulas can hold together, and never asks the same twice.
class Prover {
public:
  Prover();

  smt::Result check(std::vector<Expr> premises, const Expr &goal);
  /// Leaves a model for `valueOf`, unless there is none or it is too hard to find.
  smt::Result solve(std::vector<Expr> premises, const Expr &goal);
  Integer valueOf(std::uint32_t number);

  /// The queries that were unsatisfiable, each with its goal last.
  const std::vector<std::vector<Expr>> &refuted() const { return refuted_; }
  std::uint64_t solverCalls() const { return solverCalls_; }

private:
  smt::Result ask(std::vector<Expr> query);
  void load(const std::vector<Expr> &formulas);

  struct Hash {
    std::size_t operator()(const std::vector<Expr> &formulas) const;
  };
  smt::Solver solver_;
  std::optional<std::vector<Integer>> model_; ///< Unless the solver has it.
  std::vector<Expr> loaded_;
  std::vector<std::size_t> scopeStarts_;
  std::unordered_map<std::vector<Expr>, smt::Result, Hash> answers_;
  std::vector<std::vector<Expr>> refuted_;
  std::uint64_t solverCalls_ = 0;
};

/// What a path knows about its integers. A *term* is linear in symbols: anything else gets a symbol of its own, which
/// for a product or a bit operation is only bounded. Intervals settle most questions, and the solver sees only the
/// facts that bear on the others.
class Facts {
public:
  explicit Facts(Prover &prover) : prover_(&prover) {}

  Expr fresh(ir::Interval range = {});
  /// The term or condition for one operation on terms and conditions.
  Expr apply(const Expr &operation);
  /// The same for a whole expression over symbols.
  Expr normalise(const Expr &expr);
  /// The one symbol for the operation. Its value lies in the range, and meets what `define` says of it.
  Expr name(const Expr &operation, ir::Interval range, llvm::function_ref<Expr(const Expr &)> define);

  void assume(const Expr &condition);
  /// True, too, when the solver cannot tell.
  bool allows(const Expr &condition) const;
  bool entails(const Expr &condition) const { return !allows(!condition); }
  /// False if the facts that bear on the expression contradict each other.
  bool areConsistentAbout(const Expr &expr) const;

  ir::Interval rangeOf(const Expr &term) const { return rangeOf(Linear::of(term)); }
  /// The condition without the parts that intervals decide, or a single fact.
  Expr simplify(const Expr &condition) const;
  /// A condition that is equivalent to `premise && !goal`, and mostly false if the goal only repeats what is known.
  Expr breachOf(const Expr &premise, const Expr &goal) const;
  /// The facts that bear on the symbols of these expressions.
  std::vector<Expr> bearingOn(llvm::ArrayRef<Expr> exprs) const;
  /// The operation that a symbol stands for.
  std::optional<Expr> meaningOf(const Expr &term) const;

private:
  struct Fact {
    Expr formula;
    llvm::SmallVector<std::uint32_t, 4> symbols;
  };
  struct Symbol {
    ir::Interval range;
    std::shared_ptr<const Fact> definition; ///< Some value satisfies it, so it matters only where the symbol does.
    std::optional<Expr> meaning;
  };

  static Fact factOf(const Expr &formula);
  ir::Interval rangeOf(const Linear &sum) const;
  Expr compare(ir::Op op, const Expr &left, const Expr &right) const;
  Expr recall(const Expr &condition) const;
  bool narrow(const Expr &condition);
  Expr applyWrap(ir::Type type, const Expr &operand);
  Expr applyDivision(const Expr &operation);
  Expr applyProduct(const Expr &left, const Expr &right);
  Expr knownOfOtherProducts(const Expr &result, const Expr &own, const Expr &shared) const;
  Expr knownOfMasking(ir::Type type, const Expr &result, const Expr &value, const Expr &mask) const;
  Expr applyNonlinear(const Expr &operation);

  Prover *prover_;
  std::vector<Symbol> symbols_;
  std::vector<std::shared_ptr<const Fact>> facts_;
  bool isAbsurd_ = false;
};

} // namespace unheap::separation
