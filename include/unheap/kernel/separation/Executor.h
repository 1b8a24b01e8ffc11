#pragma once

#include "unheap/kernel/separation/Path.h"

#include <set>

namespace unheap::separation {

/// What the executor needs to know of a function.
struct Routine {
  ir::Cfg cfg;
  Table<ir::NodeId, std::vector<ir::VarId>> live;
  std::set<ir::FunctionId> reaches; ///< By one call or more.
};

/// Decides where paths end. The checker does so by a proof, and an engine by building one.
class Guide {
public:
  virtual ~Guide() = default;

  /// The path has come to a loop, back from a call, into a recursive function, or out of its summary. True if that ends
  /// it.
  virtual bool arrive(Path &path) = 0;

  virtual std::uint32_t labelOf(const Path &, const ir::Allocate &, const Expr & /*size*/) { return 0; }
  virtual void noteAccess(const Block &, const Expr & /*offset*/, Integer /*width*/, std::optional<ir::Type>) {}
  /// Before each branch.
  virtual void tick() {}
};

/// Runs a memory-level program on symbolic heaps. It shows memory safety whatever the properties are.
class Executor {
public:
  Executor(const ir::Program &program, ir::PropertySet properties, const Definitions &definitions, Guide &guide);

  World &world() { return world_; }
  const Routine &routine(ir::FunctionId function) const { return routines_[function]; }
  bool isRecursive(ir::FunctionId function) const { return routines_[function].reaches.contains(function); }
  bool isGlobal(ir::VarId variable) const { return isGlobal_[variable]; }
  /// The globals that a call of the function may read or set, or only those that it may set.
  std::set<ir::VarId> globalsOf(ir::FunctionId function, bool onlySet) const;
  /// The call that a frame at this position waits for.
  const ir::Call &callAt(const Position &position) const;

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
  Table<ir::FunctionId, Routine> routines_;
  Table<ir::VarId, bool> isGlobal_;
  Table<ir::VarId, std::optional<Address>> heldStatic_;
};

} // namespace unheap::separation
