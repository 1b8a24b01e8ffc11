#include "unheap/kernel/vc/System.h"

#include "StepBuilder.h"
#include "unheap/ir/Walk.h"

#include <algorithm>

namespace unheap::vc {
namespace {

ir::Program lowered(const ir::Program &memoryLevel, const lower::LoweringOptions &options, bool linkGhosts) {
  ir::Program program = lower::lowerToObjects(memoryLevel, options);
  if (linkGhosts)
    addLinkGhosts(program);
  return program;
}

std::vector<std::vector<ir::VarId>> liveAtLoops(const ir::Program &program, const Ghosts &ghosts) {
  auto isGhost = [&](ir::VarId id) {
    return std::ranges::binary_search(ghosts.phases, id) || std::ranges::binary_search(ghosts.history, id);
  };
  ir::Block body = program.body();
  ir::forEachMutableStatement(body, [&](ir::Stmt &statement) {
    if (auto *tracked = statement.as<ir::AssertTracked>())
      tracked->roots.clear();
    if (auto *assign = statement.as<ir::Assign>(); assign != nullptr && isGhost(assign->target))
      assign->value = ir::constant(0);
  });
  ir::Cfg cfg(body);
  Table<ir::NodeId, std::vector<ir::VarId>> live = ir::liveVariables(program, cfg);
  std::vector<std::vector<ir::VarId>> result;
  for (ir::NodeId head : cfg.loopHeads())
    result.push_back(live[head]);
  return result;
}

} // namespace

System::System(const ir::Program &memoryLevel, const lower::LoweringOptions &options, bool linkGhosts)
    : program_(lowered(memoryLevel, options, linkGhosts)), ghosts_(addGhosts(program_)), logic_(program_),
      cfg_(program_.body()), heads_(cfg_.loopHeads()), live_(liveAtLoops(program_, ghosts_)) {
  for (std::size_t loop = 0; loop < loopCount(); ++loop)
    steps_.push_back(buildStep(*this, loop));
  steps_.push_back(buildStep(*this, std::nullopt));
}

bool System::tracksObjects() const {
  return std::ranges::any_of(steps_, [](const Step &step) { return !step.trackingPoints.empty(); });
}

std::string System::describeLoop(std::size_t loop) const {
  std::string place = program_.describe(cfg_[heads_[loop]].location);
  return "loop " + std::to_string(loop + 1) + (place.empty() ? "" : " (" + place + ')');
}

} // namespace unheap::vc
