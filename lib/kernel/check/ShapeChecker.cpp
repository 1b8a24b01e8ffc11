// Checks a proof by shapes: each path from the start, or from a state, ends harmlessly or in a state.
#include "unheap/kernel/check/Checker.h"

#include "unheap/kernel/separation/Text.h"
#include "unheap/support/Error.h"

namespace unheap::check {
namespace {

using namespace separation;

/// A loop without a state is followed round by round, which must come to an end.
constexpr std::uint64_t mostBranches = 2'000'000, mostUnlistedArrivals = 20'000;
/// So is a recursive function without a summary, and each path that it leaves pending has a copy of all the frames.
constexpr std::size_t mostFrames = 500;

class ShapeChecker : Guide {
public:
  ShapeChecker(const ir::Program &program, ir::PropertySet properties)
      : program_(program), routines_(program), executor_(routines_, properties, invariants_.definitions, *this) {}

  Judgement check(const proof::ShapeProof &proof) {
    try {
      readInvariants(proof, executor_, invariants_);
      for (StateId id : invariants_.states.ids()) {
        const State &state = invariants_.states[id];
        listed_.insert(state.shape.positions());
        if (state.isExit() && state.entry)
          exits_[*state.entry].push_back(id);
      }
      follow(executor_.start(), invariants_.ways, std::nullopt);
      for (const State &state : invariants_.states)
        if (std::optional<Path> path = state.isExit() ? std::nullopt : pathFrom(executor_, state))
          follow(std::move(*path), state.ways, state.entry);
    } catch (const Alarm &alarm) {
      std::string place = program_.describe(alarm.location);
      return {.rejection = "it does not show that " + alarm.reason + (place.empty() ? "" : " (" + place + ')')};
    } catch (const Error &error) {
      if (error.kind() != ErrorKind::Usage)
        throw;
      return {.rejection = std::string("the proof does not fit the program: ") + error.what()};
    }
    if (program_.dataModel == ir::DataModel::ILP32 || proof.predicates.empty())
      return {};
    return {.assumptions = {{"the live blocks fit into the address space"}}};
  }

  const Prover &prover() { return executor_.world().prover; }

private:
  void follow(Path path, const std::vector<Way> &ways, std::optional<StateId> entry) {
    ways_ = &ways;
    lastWay_ = 0;
    entry_ = entry;
    branches_ = unlistedArrivals_ = 0;
    executor_.explore(std::move(path));
  }

  void tick() override {
    if (++branches_ > mostBranches)
      throw Alarm{"the paths from a state come to an end"};
  }

  /// An engine lists the ways as its paths first take them, so the one that fits is mostly near the last that did.
  std::vector<std::size_t> waysByDistance() const {
    std::vector<std::size_t> numbers;
    for (std::size_t distance = 0; numbers.size() < ways_->size(); ++distance) {
      if (distance <= lastWay_)
        numbers.push_back(lastWay_ - distance);
      if (lastWay_ + distance + 1 < ways_->size())
        numbers.push_back(lastWay_ + distance + 1);
    }
    return numbers;
  }

  bool arrive(Path &path) override {
    bool isCall = path.isAtEntry();
    std::vector<Position> place = isCall ? std::vector{path.frames.back().position} : path.positions();
    if (!listed_.contains(place)) {
      if ((!path.isAfterCall() && ++unlistedArrivals_ > mostUnlistedArrivals) ||
          (isCall && path.frames.size() > mostFrames))
        path.alarm("a loop or function without a state comes to an end");
      return false;
    }
    Alarm nearest{"the heap has a shape that the invariant lists", path.location};
    for (std::size_t number : waysByDistance()) {
      const Way &way = (*ways_)[number];
      const State &target = invariants_.states[way.target];
      if (target.entry != (isCall ? way.target : entry_) || target.shape.positions() != place)
        continue;
      std::optional<Match> found;
      try {
        found = isCall ? matchCall(executor_, path, target, way) : match(path, target, way);
      } catch (const Alarm &) {
        continue;
      }
      if (!meets(*found, target)) {
        nearest.reason = "the integers are as state " + std::to_string(indexOf(way.target) + 1) + " says";
        continue;
      }
      lastWay_ = number;
      for (StateId exit : isCall ? exits_[way.target] : std::vector<StateId>())
        if (std::optional<Path> after = resume(executor_, *found, target, invariants_.states[exit]))
          path.world->pending.push_back(std::move(*after));
      return true;
    }
    throw nearest;
  }

  static bool meets(Match &found, const State &state) {
    Facts &facts = found.rest.facts;
    if (!facts.entails(facts.normalise(instantiate(state.formula, found))))
      return false;
    std::vector<const Instance *> parts = state.parts();
    return llvm::all_of(found.obligations, [&](const Obligation &obligation) {
      const Refinement &refinement = *parts[obligation.part]->refinement;
      const Refinement::Nodes *nodes = &refinement.own;
      if (obligation.slot) {
        auto inner = refinement.inner.find(*obligation.slot);
        nodes = inner != refinement.inner.end() ? &inner->second : nullptr;
      }
      bool isListed = nodes != nullptr && nodes->contains(obligation.node);
      Expr goal = isListed ? instantiate(nodes->at(obligation.node), found, &obligation) : ir::boolean(false);
      return !facts.allows(facts.breachOf(facts.normalise(obligation.premise), facts.normalise(goal)));
    });
  }

  const ir::Program &program_;
  Routines routines_;
  Invariants invariants_;
  Executor executor_;
  std::set<std::vector<Position>> listed_;
  std::map<StateId, std::vector<StateId>> exits_;
  const std::vector<Way> *ways_ = nullptr;
  std::size_t lastWay_ = 0;
  std::optional<StateId> entry_;
  std::uint64_t branches_ = 0, unlistedArrivals_ = 0;
};

} // namespace

Judgement checkShapes(const ir::Program &program, ir::PropertySet properties, const proof::ShapeProof &proof) {
  return ShapeChecker(program, properties).check(proof);
}

Conditions conditionsOf(const ir::Program &program, ir::PropertySet properties, const proof::ShapeProof &proof) {
  ShapeChecker checker(program, properties);
  Judgement judgement = checker.check(proof);
  if (judgement.rejection)
    return {.misfit = "the proof is rejected: " + *judgement.rejection};
  Conditions conditions{.assumptions = judgement.assumptions};
  for (const std::vector<ir::Expr> &formulas : checker.prover().refuted())
    conditions.queries.push_back({{formulas.begin(), formulas.end() - 1},
                                  {{formulas.back(), "a path that the check has ruled out is possible"}}});
  return conditions;
}

} // namespace unheap::check
