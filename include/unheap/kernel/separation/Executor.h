#pragma once

#include "unheap/kernel/separation/Path.h"
#include "unheap/kernel/separation/Routines.h"

namespace unheap::separation {

/// Decides where paths end. The checker does so by a proof, and an engine by building one.
class Guide {
public:
  virtual ~Guide() = default;

  /// The path has come to a loop, back from a call, into a recursive function, or out of its summary. True if that ends
  /// it.
  virtual bool arrive(Path &path) = 0;

  virtual std::uint32_t labelOf(const Path &, const ir::Allocate &, const Expr & /*size*/) { return 0; }
  virtual void noteAccess(const Block &, const Expr & /*offset*/, ir::Type) {}
  virtual void noteCopy(const Block & /*to*/, const Expr &, const Block & /*from*/, const Expr &,
                        const Expr & /*size*/) {}
  virtual void noteLoad(const Block &, const Expr & /*offset*/) {}
  /// Before each branch.
  virtual void tick() {}
};

/// Runs a memory-level program on symbolic heaps. It shows memory safety whatever the properties are.
class Executor {
public:
  Executor(const Routines &routines, ir::PropertySet properties, const Definitions &definitions, Guide &guide);

  World &world() { return world_; }
  const Routines &routines() const { return routines_; }

  /// Where the program starts. It also sets up the constants, so it comes before all else.
  Path start();
  /// Follows the path, and all that are or become pending, to their ends. Throws an `Alarm`.
  void explore(Path path);
  /// Gives the caller on top of the path the result of its call.
  void receive(Path &path, const Value &result) const;

private:
  friend class Evaluator;
  friend class Step;

  World world_;
  Guide &guide_;
  const Routines &routines_;
  Table<ir::VarId, std::optional<Address>> heldStatic_;
};

} // namespace unheap::separation
