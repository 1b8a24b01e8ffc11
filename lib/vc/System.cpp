#include "unheap/vc/System.h"

#include "Ghosts.h"
#include "StepBuilder.h"

namespace unheap::vc {
namespace {

ir::Program lowerWithGhosts(const ir::Program &memoryLevel, const lower::LoweringOptions &options) {
  ir::Program program = lower::lowerToObjects(memoryLevel, options);
  addGhosts(program);
  return program;
}

} // namespace

System::System(const ir::Program &memoryLevel, const lower::LoweringOptions &options)
    : program_(lowerWithGhosts(memoryLevel, options)), logic_(program_), cfg_(program_.body()),
      heads_(cfg_.loopHeads()), live_(ir::liveVariables(program_, cfg_)) {
  for (std::size_t loop = 0; loop < loopCount(); ++loop)
    steps_.push_back(buildStep(*this, loop));
  steps_.push_back(buildStep(*this, std::nullopt));
}

std::string System::describeLoop(std::size_t loop) const {
  std::string place = program_.describe(cfg_[heads_[loop]].location);
  return "loop " + std::to_string(loop + 1) + (place.empty() ? "" : " (" + place + ')');
}

} // namespace unheap::vc
