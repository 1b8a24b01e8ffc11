#pragma once

#include "unheap/kernel/vc/Effects.h"
#include "unheap/kernel/vc/Ghosts.h"
#include "unheap/kernel/vc/Step.h"

namespace unheap::vc {

/// A point at which a proof gives clauses.
struct Cut {
  PointId point;
  std::optional<ir::NodeId> node; ///< Nothing for an exit that no run reaches.
  /// The variables that matter here: those that may still be read, other than for ghosts and as roots.
  std::vector<ir::VarId> live;
};

/// A program as a transition system: given a proof's ghosts, and cut at its loops and at the ends of its procedures.
class System {
public:
  /// It takes the declarations of the proof, and not its clauses. Throws a usage `Error` where they do not fit.
  System(Outline outline, const proof::InvariantProof &proof);
  System(const System &) = delete;
  System &operator=(const System &) = delete;

  const Outline &outline() const { return outline_; }
  const ir::Program &program() const { return outline_.program; }
  const Logic &logic() const { return logic_; }
  const ir::Cfg &cfg() const { return *cfg_; }

  const std::vector<Cut> &cuts() const { return cuts_; }
  std::optional<std::size_t> cutAt(PointId point) const { return cutAt_[point]; }
  const Point &pointOf(std::size_t cut) const { return outline_.points[cuts_[cut].point]; }
  Scope scopeAt(std::size_t cut) const { return outline_.scopeAt(cuts_[cut].point); }

  /// The step from each cut, in order, and last the one from the start.
  const std::vector<Step> &steps() const { return steps_; }
  /// Whether the program can lose an object, and must not.
  bool tracksObjects() const { return tracksObjects_; }

  const Effects &effectsOf(ir::CallId procedure) const { return procedures_.at(procedure); }
  /// For each argument of a procedure, and each variable that it both reads and sets, the one that keeps its value from
  /// the entry.
  const std::map<ir::VarId, ir::VarId> &oldValuesIn(ir::CallId procedure) const { return oldValues_.at(procedure); }
  /// For a loop that is no cut: a step goes through it, and forgets what it may change.
  const Effects &effectsOf(ir::NodeId head) const { return framedLoops_.at(head); }

private:
  Table<PointId, std::vector<ir::VarId>> liveVariables() const;
  void keepOldValues(const Table<PointId, std::vector<ir::VarId>> &live);
  void frameLoops(const LoopEntries &entries);
  void addCut(PointId point, std::vector<ir::VarId> live, const std::vector<ir::VarId> &liveAtEntry);

  Outline outline_;
  Logic logic_;
  std::optional<ir::Cfg> cfg_;
  bool tracksObjects_ = false;
  ProcedureEffects procedures_;
  std::map<ir::CallId, std::map<ir::VarId, ir::VarId>> oldValues_;
  std::map<ir::NodeId, Effects> framedLoops_;
  Table<PointId, std::optional<ir::NodeId>> nodeAt_;
  Table<PointId, std::optional<std::size_t>> cutAt_;
  std::vector<Cut> cuts_;
  std::vector<Step> steps_;
};

/// The lowering that a proof asks for.
lower::LoweringOptions loweringFor(const proof::InvariantProof &proof, ir::PropertySet properties);

} // namespace unheap::vc
