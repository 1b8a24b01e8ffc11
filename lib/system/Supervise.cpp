#include "unheap/system/Resources.h"
#include "unheap/system/Run.h"

#include <array>

namespace unheap::process {

Exit supervise(Child &child, const Limits &limits, const std::function<void(std::string)> &onMessage) {
  const auto start = Clock::now();
  MemoryWatch memory;
  std::optional<Exit::Kind> breach;
  for (;;) {
    for (std::string &message : child.receive())
      onMessage(std::move(message));
    if (child.exit())
      return breach ? Exit{*breach, 0, std::nullopt, child.exit()->cpuTime} : *child.exit();

    const Seconds left = limits.time.value_or(Seconds::max()) - Seconds(Clock::now() - start);
    if (left <= Seconds::zero())
      breach = Exit::Kind::OutOfTime;
    else if (limits.memoryBytes && memory.isOverLimit(child.pid(), *limits.memoryBytes))
      breach = Exit::Kind::OutOfMemory;

    if (breach)
      child.stop();
    else
      waitForAny(std::array{&child}, limits.memoryBytes ? std::min<Seconds>(left, MemoryWatch::period) : left);
  }
}

} // namespace unheap::process
