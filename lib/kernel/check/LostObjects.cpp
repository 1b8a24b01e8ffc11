#include "LostObjects.h"

namespace unheap::check {
namespace {

using namespace ir;

class ObjectGraph {
public:
  explicit ObjectGraph(const PathState &state) : state_(state), regions_(state.fields.program().regions) {}

  /// Follows only constant addresses, through objects that are certainly live.
  bool plainlyReachesAll(std::vector<Root> pending) const {
    Table<RegionId, std::vector<bool>> isSettled(regions_.size());
    std::size_t unsettled = 0;
    for (RegionId region : regions_.ids()) {
      for (Integer address = 1; address <= countOf(region); ++address) {
        Expr state = stateOf(region, address);
        isSettled[region].push_back(is(state, ObjectState::Dead).isTrue());
        unsettled += isSettled[region].back() ? 0 : 1;
        if (!isSettled[region].back() && is(state, ObjectState::Heap).isFalse())
          pending.push_back({region, constant(address)});
      }
    }
    while (!pending.empty()) {
      Root link = std::move(pending.back());
      pending.pop_back();
      auto [address, last] = candidates(link);
      if (!link.address.isConstant() || address > last || isSettled[link.region][address - 1])
        continue;
      isSettled[link.region][address - 1] = true;
      --unsettled;
      if (is(stateOf(link.region, address), ObjectState::Dead).isFalse())
        std::ranges::move(linksOf(link.region, address), std::back_inserter(pending));
    }
    return unsettled == 0;
  }

  /// An object is lost exactly if some set of objects holds the roots, is closed under links, and leaves it out.
  Expr someSetLeavesOneOut(const std::vector<Root> &roots, llvm::function_ref<Expr()> freshCondition) const {
    Table<RegionId, std::vector<Expr>> isInSet(regions_.size());
    for (RegionId region : regions_.ids())
      std::generate_n(std::back_inserter(isInSet[region]), countOf(region), freshCondition);
    std::vector<Expr> isClosed, isLeftOut;
    auto follow = [&](const Expr &applies, const Root &link) {
      for (auto [address, last] = candidates(link); address <= last; ++address)
        isClosed.push_back(
            implies(applies && equal(link.address, constant(address)), isInSet[link.region][address - 1]));
    };
    for (const Root &root : roots)
      follow(boolean(true), root);
    for (RegionId region : regions_.ids()) {
      for (Integer address = 1; address <= countOf(region); ++address) {
        Expr state = stateOf(region, address), isMember = isInSet[region][address - 1];
        Expr holds = !is(state, ObjectState::Dead) && (isMember || !is(state, ObjectState::Heap));
        for (const Root &link : linksOf(region, address))
          follow(holds, link);
        isLeftOut.push_back(is(state, ObjectState::Heap) && !isMember);
      }
    }
    return allOf(isClosed) && anyOf(isLeftOut);
  }

private:
  static Expr is(const Expr &state, ObjectState expected) { return equal(state, constant(static_cast<int>(expected))); }

  std::int64_t countOf(RegionId region) const { return state_.counts[region]; }

  Expr contents(step::FieldRef field, Integer address, const std::optional<Expr> &index = std::nullopt) const {
    return state_.heap.read(state_.updates, field, constant(address), index);
  }
  Expr stateOf(RegionId region, Integer address) const { return contents({region, *regions_[region].state}, address); }

  /// The first and the last address that the link may have.
  std::pair<Integer, Integer> candidates(const Root &link) const {
    if (!link.address.isConstant())
      return {1, countOf(link.region)};
    return {std::max<Integer>(link.address.value(), 1), std::min<Integer>(link.address.value(), countOf(link.region))};
  }

  std::vector<Root> linksOf(RegionId region, Integer address) const {
    std::vector<Root> links;
    for (FieldId id : regions_[region].fields.ids()) {
      const Field &field = regions_[region].fields[id];
      if (field.pointsTo && !field.perElement)
        links.push_back({*field.pointsTo, contents({region, id}, address)});
      else if (field.pointsTo)
        for (const Expr &index : state_.heap.indicesSet({region, id}, constant(address)))
          links.push_back({*field.pointsTo, contents({region, id}, address, index)});
    }
    return links;
  }

  const PathState &state_;
  const Table<RegionId, Region> &regions_;
};

} // namespace

Expr losesObject(const PathState &state, const std::vector<Root> &roots, llvm::function_ref<Expr()> freshCondition) {
  ObjectGraph graph(state);
  return graph.plainlyReachesAll(roots) ? boolean(false) : graph.someSetLeavesOneOut(roots, freshCondition);
}

} // namespace unheap::check
