#include "Owners.h"

#include <algorithm>
#include <functional>
#include <set>

namespace unheap::learn {
namespace {

using namespace ir;

/// Whether the roots reach every live heap object of the snapshot.
bool reachesAll(const vc::Logic &logic, const Snapshot &snapshot, const std::vector<Root> &roots,
                const std::vector<vc::FieldRef> &fields) {
  const auto &regions = logic.program().regions;
  auto stateOf = [&](RegionId region, Integer address) {
    return static_cast<ObjectState>(
        address < 1 ? 0 : snapshot.field({region, *regions[region].state}, address, 0).value_or(0));
  };
  std::vector<std::pair<RegionId, Integer>> pending;
  Table<RegionId, std::vector<bool>> reached;
  std::size_t missing = 0;
  for (RegionId region : regions.ids()) {
    reached.add(std::vector<bool>(snapshot.regions[region].count + 1));
    for (Integer address = 1; address <= snapshot.regions[region].count; ++address) {
      ObjectState state = stateOf(region, address);
      missing += state != ObjectState::Dead ? 1 : 0;
      if (state != ObjectState::Heap)
        pending.emplace_back(region, address);
    }
  }
  for (const Root &root : roots)
    pending.emplace_back(root.region, evaluate(logic, root.address, {snapshot}).value_or(0));
  while (!pending.empty()) {
    auto [region, address] = pending.back();
    pending.pop_back();
    if (stateOf(region, address) == ObjectState::Dead || reached[region][address])
      continue;
    reached[region][address] = true;
    --missing;
    for (vc::FieldRef field : fields)
      if (field.region == region)
        for (Integer index : snapshot.regions[region].indices)
          pending.emplace_back(*logic.declaration(field).pointsTo, snapshot.field(field, address, index).value_or(0));
  }
  return missing == 0;
}

class OwnerGuesser {
public:
  OwnerGuesser(const System &system, const Samples &samples) : system_(system), samples_(samples) {
    for (std::size_t cut = 0; cut < system.cutCount(); ++cut)
      everything_.owners.push_back(rootsByStability(cut));
    for (vc::FieldRef field : system.logic().fields())
      if (const Field &declaration = system.logic().declaration(field); declaration.pointsTo && !declaration.isGhost)
        everything_.fields.push_back(field);
  }

  const vc::Ownership &everything() const { return everything_; }

  /// Drops the last fields and owners that the samples can do without. With `fieldsFirst`, fewer fields are preferred
  /// to fewer owners.
  vc::Ownership minimal(vc::Ownership ownership, bool fieldsFirst) const {
    if (fieldsFirst)
      dropFields(ownership);
    for (std::size_t cut = 0; cut < system_.cutCount(); ++cut)
      dropSpare(ownership.owners[cut], [&] { return fits(ownership, cut); });
    dropFields(ownership);
    return ownership;
  }

private:
  /// A cursor holds objects only by chance, so the roots that the loop moves, or has no more use for, come last.
  std::vector<Root> rootsByStability(std::size_t cut) const {
    std::vector<Root> roots = vc::rootsAt(system_, cut);
    std::erase_if(roots, [](const Root &root) { return !root.address.isVariable() && !root.address.isConstant(); });
    std::ranges::stable_sort(roots, {}, [&](const Root &root) {
      if (root.address.isConstant())
        return std::pair(false, std::size_t{0});
      std::set<Integer> values;
      for (const Snapshot &snapshot : samples_.atCut[cut])
        values.insert(snapshot.variables[root.address.variable()]);
      return std::pair(!std::ranges::binary_search(system_.liveAt(cut), root.address.variable()), values.size());
    });
    return roots;
  }

  void dropFields(vc::Ownership &ownership) const {
    dropSpare(ownership.fields, [&] {
      for (std::size_t cut = 0; cut < system_.cutCount(); ++cut)
        if (!fits(ownership, cut))
          return false;
      return true;
    });
  }

  template <typename T> static void dropSpare(std::vector<T> &list, llvm::function_ref<bool()> stillFits) {
    for (auto position = std::ssize(list) - 1; position >= 0; --position) {
      T candidate = list[position];
      list.erase(list.begin() + position);
      if (!stillFits())
        list.insert(list.begin() + position, candidate);
    }
  }

  bool fits(const vc::Ownership &ownership, std::size_t cut) const {
    return std::ranges::all_of(samples_.atCut[cut], [&](const Snapshot &snapshot) {
      return reachesAll(system_.logic(), snapshot, ownership.owners[cut], ownership.fields);
    });
  }

  const System &system_;
  const Samples &samples_;
  vc::Ownership everything_;
};

bool isSameOwnership(const vc::Ownership &first, const vc::Ownership &second) {
  auto haveSameNames = [](const std::vector<Root> &left, const std::vector<Root> &right) {
    return std::ranges::is_permutation(left, right, {}, &Root::name, &Root::name);
  };
  return std::ranges::is_permutation(first.fields, second.fields) &&
         std::ranges::equal(first.owners, second.owners, haveSameNames);
}

} // namespace

std::vector<vc::Ownership> guessOwnerships(const System &system, const Samples &samples) {
  OwnerGuesser guesser(system, samples);
  vc::Ownership backwards = guesser.everything();
  std::ranges::reverse(backwards.fields);
  std::vector<vc::Ownership> guesses;
  for (const vc::Ownership &guess :
       {guesser.minimal(guesser.everything(), false), guesser.minimal(guesser.everything(), true),
        guesser.minimal(backwards, true), guesser.everything()})
    if (std::ranges::none_of(guesses, std::bind_front(isSameOwnership, guess)))
      guesses.push_back(guess);
  return guesses;
}

} // namespace unheap::learn
