#pragma once

#include "unheap/ir/Cfg.h"
#include "unheap/kernel/lower/Lower.h"
#include "unheap/kernel/vc/Ghosts.h"
#include "unheap/kernel/vc/Step.h"

namespace unheap::vc {

/// A program as a transition system: lowered, given ghosts, and cut at its loop heads, which are numbered from 0.
class System {
public:
  System(const ir::Program &memoryLevel, const lower::LoweringOptions &options, bool linkGhosts);
  System(const System &) = delete;
  System &operator=(const System &) = delete;

  const ir::Program &program() const { return program_; }
  const Ghosts &ghosts() const { return ghosts_; }
  const Logic &logic() const { return logic_; }
  const ir::Cfg &cfg() const { return cfg_; }

  std::size_t loopCount() const { return heads_.size(); }
  ir::NodeId head(std::size_t loop) const { return heads_[loop]; }
  std::string describeLoop(std::size_t loop) const;
  /// The variables that may still be read at a loop head, other than for ghosts and as roots.
  const std::vector<ir::VarId> &liveAt(std::size_t loop) const { return live_[loop]; }

  /// The step from each loop head, in order, and last the one from the start.
  const std::vector<Step> &steps() const { return steps_; }
  /// Whether the program can lose an object, and must not.
  bool tracksObjects() const;

private:
  ir::Program program_;
  Ghosts ghosts_;
  Logic logic_;
  ir::Cfg cfg_;
  std::vector<ir::NodeId> heads_;
  std::vector<std::vector<ir::VarId>> live_;
  std::vector<Step> steps_;
};

} // namespace unheap::vc
