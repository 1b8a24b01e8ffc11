#include "unheap/driver/verify/Schedule.h"

#include <algorithm>
#include <numeric>

namespace unheap::verify {
namespace {

enum class Urgency { HeadStart, Due, NotYetDue };

std::pair<Urgency, double> rankOf(const Contender &contender, double elapsed) {
  const Share &share = contender.share;
  if (elapsed < share.startsAfter)
    return {Urgency::NotYetDue, share.startsAfter};
  if (contender.received < share.headStart)
    return {Urgency::HeadStart, 0};
  constexpr double refundForAdvance = 0.75;
  return {Urgency::Due,
          (contender.received - (refundForAdvance * contender.fruitful) - share.headStart) / share.weight};
}

} // namespace

std::vector<std::size_t> chooseRunners(std::span<const Contender> contenders, double elapsed, unsigned processors) {
  // A large machine is filled gradually, so that an easy program does not pay for attempts that it never needed.
  constexpr double secondsPerProcessor = 0.025;
  const double inUse = std::min<double>(processors, 1 + elapsed / secondsPerProcessor);

  std::vector<std::size_t> order(contenders.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t i) { return std::pair(rankOf(contenders[i], elapsed), i); });
  order.resize(std::min(order.size(), static_cast<std::size_t>(inUse)));
  return order;
}

double sliceAfter(double elapsed) { return std::clamp(elapsed / 20, 0.025, 0.5); }

} // namespace unheap::verify
