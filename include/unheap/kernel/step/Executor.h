#pragma once

#include "unheap/kernel/step/Heap.h"

namespace unheap::step {

/// The symbolic step: what a statement of the object level does to values and to a heap that are terms over unknowns.
/// A subclass decides how paths are walked, and what becomes of their conditions.
class Executor {
public:
  virtual ~Executor() = default;

protected:
  /// The heap must outlive this.
  Executor(const Fields &fields, Heap &heap) : fields_(fields), heap_(heap), symbols_(fields.fieldCount()) {}

  void execute(const ir::Stmt &statement);
  ir::Expr evaluate(const ir::Expr &expr);
  /// A new unknown, within the range of its type.
  ir::Expr fresh(ir::Type type);
  std::uint32_t freshSymbol() { return symbols_++; }

  virtual ir::Expr valueOf(ir::VarId id) const = 0;
  virtual void set(ir::VarId id, ir::Expr value) = 0;
  /// Tells the present path from the others that share the heap.
  virtual ir::Expr guard() const = 0;
  /// Adds what is known of unknowns, whichever path is taken.
  virtual void constrain(const ir::Expr &fact) = 0;
  virtual void assume(const ir::Expr &condition) = 0;
  /// The condition must hold at `check`, which is an `Assert` or a `GiveUp`. The path goes on where it does.
  virtual void require(const ir::Expr &condition, const ir::Stmt &check) = 0;
  /// A statement that has no effect on values: `Stop`, `AssertTracked`, a landmark or one about a predicate.
  virtual void pass(const ir::Stmt &statement) = 0;
  virtual void touch(const ir::Place &) {}
  /// May put a name in the place of a large term.
  virtual ir::Expr shortened(const ir::Expr &value) { return value; }

  const Fields &fields_;
  Heap &heap_;

private:
  void create(const ir::New &creation);
  void read(const ir::Read &access);
  void write(const ir::Write &access);
  ir::Place locate(const ir::Place &place);
  ir::Expr isAllocated(const ir::Place &located) const;

  std::uint32_t unknowns_ = 0;
  std::uint32_t symbols_;
};

} // namespace unheap::step
