#include "Explorer.h"

#include "Writer.h"

namespace unheap::shape {
namespace {

/// A loop that takes the same way each time is followed round by round, up to this many.
constexpr std::ptrdiff_t mostUnrolledRounds = 64;
/// So is one that only counts to a small constant.
constexpr std::ptrdiff_t mostBranchingRounds = 3;
/// And one in which the C library looks through a constant, as `strchr` does for a set of separators.
constexpr std::ptrdiff_t mostScannedBytes = 16;
/// Paths join after a call only when there are more than this many from one state.
constexpr unsigned mostPassesWithoutJoin = 400;

/// The effort counts branches, and these as so many of them. A large heap adds to that of an arrival.
constexpr std::uint64_t effortOfQuery = 100, effortOfArrival = 100;
/// It limits the number of paths, whatever the size of their heaps.
constexpr std::uint64_t mostEffortForOneState = 4'000'000;

} // namespace

Explorer::Explorer(const Study &study, ir::PropertySet properties, const Tactics &tactics)
    : routines_(study.routines), kinds_(routines_.program()),
      executor_(routines_, properties, grammar_.definitions(), *this), tactics_(tactics),
      knowledge_{routines_, kinds_, grammar_, study.effects, study.units, tactics_} {}

std::uint32_t Explorer::labelOf(const Path &path, const ir::Allocate &allocation, const Expr &size) {
  return static_cast<std::uint32_t>(kinds_.of(path, allocation, size));
}

std::optional<ir::FunctionId> Explorer::summarisedFunction() {
  std::optional<StateId> entry = source_ ? stateOf(*source_).entry : std::nullopt;
  return entry ? std::optional(stateOf(*entry).shape.frames.front().position.function) : std::nullopt;
}

void Explorer::noteAccess(const Block &block, const Expr &offset, ir::Type type) {
  kinds_.noteAccess(block, offset, type);
  std::optional<ir::FunctionId> function = type == ir::Type::pointer() ? summarisedFunction() : std::nullopt;
  if (std::optional<Field> field = function ? kinds_.fieldAt(block, offset) : std::nullopt)
    grammar_.noteUse(*function, *field);
}

void Explorer::noteLoad(const Block &block, const Expr &offset) {
  std::optional<Field> field = offset.isConstant() ? kinds_.fieldAt(block, offset) : std::nullopt;
  if (!field)
    return;
  grammar_.noteLoad(*field);
  std::optional<ir::FunctionId> function = summarisedFunction();
  if (function && tactics_.passesAll && grammar_.pointsUp(*field) && grammar_.climbing.insert(*function).second)
    throw Restart{};
}

std::uint64_t Explorer::effortOnPaths() {
  return spentOnPaths_ + (effortOfQuery * executor_.world().prover.solverCalls());
}

void Explorer::tick() {
  ++spentOnPaths_;
  if (effortOnPaths() > spentBeforeRun_ + mostEffortForOneState)
    throw Alarm{"the paths between two loops are few enough to follow", busiestPlace()};
}

ir::Location Explorer::busiestPlace() {
  std::map<Position, std::size_t> counts;
  for (const Disjunct &disjunct : disjuncts_)
    for (const Frame &frame : disjunct.state.shape.frames)
      counts[frame.position] += &frame == &disjunct.state.shape.frames.back() ? 1 : 0;
  if (counts.empty())
    return {};
  Position position = std::ranges::max_element(counts, llvm::less_second())->first;
  return position.node == ir::Cfg::entry ? routines_.program().functions[position.function].location
                                         : routines_.nodeAt(position).location;
}

void Explorer::addTo(Sightings &sightings) const {
  sightings.hasBackLinks |= grammar_.hasBackLinks();
  sightings.hasTrees |= grammar_.hasTrees();
  sightings.hasSummaries |= hasSummaries_;
  sightings.hasSharedNodes |= grammar_.hasSharedNodes;
}

void Explorer::schedule(Source source) {
  // A loop settles before the states after it hear of each step.
  if (!llvm::is_contained(due_, source))
    due_.insert(source == source_ ? due_.begin() : due_.end(), source);
}

bool Explorer::countsByConstants(const Path &path) const {
  const Frame &frame = path.frames.back();
  const ir::CfgNode &head = routines_.nodeAt(frame.position);
  bool isKnown = head.branch != nullptr && head.statements.empty();
  if (isKnown)
    forEachVariable(head.condition(), [&](ir::VarId variable) {
      auto found = std::ranges::find(frame.variables, variable, &Variables::value_type::first);
      isKnown &=
          found != frame.variables.end() && found->second.kind == Value::Integer && found->second.term.isConstant();
    });
  return isKnown;
}

bool Explorer::scansConstant(const Path &path) const {
  const Frame &frame = path.frames.back();
  auto pointers = llvm::make_filter_range(llvm::make_second_range(frame.variables),
                                          [](const Value &value) { return value.kind == Value::Pointer; });
  return routines_.program().functions[frame.position.function].isLibrary && !pointers.empty() &&
         llvm::all_of(pointers, [&](const Value &pointer) {
           return pointer.term.isConstant() && path.world->constants.contains(pointer.address());
         });
}

Explorer::Junction *Explorer::junctionWithoutStates(const Path &path) {
  auto number = static_cast<std::uint32_t>(junctions_.size());
  Junction &junction = junctions_.try_emplace(path.positions(), Junction{number}).first->second;
  if (junction.hasStates)
    return nullptr;
  junction.passedFrom.insert(source_);
  return &junction;
}

void Explorer::giveStates(Junction &junction) {
  junction.hasStates = true;
  for (Source source : std::exchange(junction.passedFrom, {}))
    schedule(source);
  throw Abandoned{};
}

/// A join pays where many paths come in and each would go on to split into many more. After a call that only looks at
/// nodes, it would lose what the caller is about to rely on, so that is the last resort.
Explorer::Junction &Explorer::bestJoin(Junction &crowded) {
  Junction *best = &crowded;
  unsigned mostGain = 0;
  for (auto &[place, junction] : junctions_) {
    auto passes = passes_.find(junction.number);
    if (passes == passes_.end() || !knowledge_.effects.relinks(routines_.callAt(place.back()).callee))
      continue;
    unsigned gain = std::min(passes->second, mostPassesWithoutJoin / passes->second);
    if (passes->second > 1 && std::exchange(mostGain, std::max(mostGain, gain)) < gain)
      best = &junction;
  }
  return *best;
}

bool Explorer::passesCall(const Path &path) {
  // Deeper down, the heap is likely to be in the middle of a change.
  const Configuration *origin = source_ ? &stateOf(*source_).shape : nullptr;
  std::size_t deepest = origin == nullptr ? 2 : origin->frames.size() + (origin->isAfterCall() ? 0 : 1);
  if (path.frames.size() > deepest && !junctions_.contains(path.positions()))
    return true;
  Junction *junction = junctionWithoutStates(path);
  if (junction != nullptr && ++passes_[junction->number] > mostPassesWithoutJoin)
    giveStates(bestJoin(*junction));
  return junction != nullptr;
}

bool Explorer::unrolls(Path &path) {
  Junction *loop = junctionWithoutStates(path);
  if (loop == nullptr)
    return false;
  std::pair passage{loop->number, path.splits};
  auto rounds = llvm::count(llvm::make_first_range(path.loopsPassed), loop->number);
  bool isStraight = rounds == llvm::count(path.loopsPassed, passage);
  std::ptrdiff_t most = isStraight                ? mostUnrolledRounds
                        : scansConstant(path)     ? mostScannedBytes
                        : countsByConstants(path) ? mostBranchingRounds
                                                  : 0;
  if (rounds >= most)
    giveStates(*loop);
  path.loopsPassed.push_back(passage);
  return true;
}

StateId Explorer::stateFor(const Sketch &sketch, bool isCall) {
  std::optional<StateId> entry = isCall || !source_ ? std::nullopt : stateOf(*source_).entry;
  std::vector<StateId> &known = bySkeleton_[{sketch.key, entry}];
  auto id = static_cast<StateId>(disjuncts_.size());
  std::optional<Disjunct::Leaves> leaves;
  auto joinable = llvm::find_if(known, [&](StateId other) {
    return (leaves = joinLeaves(disjuncts_[indexOf(other)].leaves(), sketch)).has_value();
  });
  if (joinable == known.end()) {
    leaves = joinLeaves({}, sketch);
    known.push_back(id);
  } else {
    if (disjuncts_[indexOf(*joinable)].leaves().size() == leaves->size())
      return *joinable;
    // The paths that came to the narrower state come to the new one from now on.
    StateId old = std::exchange(*joinable, id);
    disjuncts_[indexOf(old)].isSuperseded = true;
    if (entry)
      std::erase(exits_[*entry], old);
    auto leadsThere = [&](const std::vector<Way> &ways) { return std::ranges::count(ways, old, &Way::target) > 0; };
    if (leadsThere(waysFromStart_))
      schedule(std::nullopt);
    for (StateId other : IdRange<StateId>{disjuncts_.size()})
      if (leadsThere(stateOf(other).ways))
        schedule(other);
  }
  disjuncts_.emplace_back(sketch, std::move(*leaves), isCall, knowledge_).state.entry = isCall ? id : entry;
  if (stateOf(id).isExit())
    exits_[*entry].push_back(id);
  return id;
}

Match Explorer::matchEntry(const Path &path, const State &entry, const Way &way) {
  try {
    return matchCall(executor_, path, entry, way);
  } catch (const Alarm &) {
    // A structure that stays behind may have been held only by a block that is passed.
    grammar_.stopWithholding(path.frames.back().position.function);
    throw;
  }
}

bool Explorer::arrive(Path &path) {
  bool isCall = path.isAtEntry();
  if (!isCall && !path.frames.empty() && (path.isAfterCall() ? passesCall(path) : unrolls(path)))
    return false;
  std::uint64_t parts = path.blocks.size() + path.structures.size();
  spentOnPaths_ += effortOfArrival;
  spentOnHeaps_ += 4 * parts * parts;
  hasSummaries_ |= isCall;
  Sketch sketch = abstract(path, isCall, knowledge_);
  StateId id = stateFor(sketch, isCall);
  Disjunct &target = disjuncts_[indexOf(id)];
  Way way{id, target.hintsFor(sketch), sketch.anchors};
  Match found = isCall ? matchEntry(path, target.state, way) : match(path, target.state, way);
  if (target.admit(found, random_)) {
    lastChange_[id] = runs_;
    for (Source affected : target.state.isExit() ? callers_[*target.state.entry] : std::set<Source>{id})
      schedule(affected);
  }
  if (std::vector<Way> &ways = waysFrom(source_); !llvm::is_contained(ways, way))
    ways.push_back(way);
  if (isCall) {
    callers_[id].insert(source_);
    for (StateId exit : exits_[id])
      if (std::optional<Path> after = resume(executor_, found, target.state, stateOf(exit)))
        path.world->pending.push_back(std::move(*after));
  }
  return true;
}

void Explorer::run(Source source) {
  source_ = source;
  passes_.clear();
  spentBeforeRun_ = effortOnPaths();
  lastRun_[source] = ++runs_;
  waysFrom(source).clear();
  try {
    if (!start_)
      start_ = executor_.start();
    if (std::optional<Path> path = source ? pathFrom(executor_, stateOf(*source)) : start_)
      executor_.explore(std::move(*path));
  } catch (const Abandoned &) { // NOLINT(bugprone-empty-catch): it is due again.
  } catch (const Restart &) {
    startAfresh();
  } catch (const Alarm &) {
    // A back link that is never read may still be what holds a list.
    if (!grammar_.stopIgnoring())
      throw;
    startAfresh();
  }
}

std::vector<StateId> Explorer::reachableStates() {
  std::vector<StateId> reached;
  std::vector<bool> isReached(disjuncts_.size());
  auto follow = [&](const std::vector<Way> &ways) {
    for (const Way &way : ways)
      if (!isReached[indexOf(way.target)]) {
        isReached[indexOf(way.target)] = true;
        reached.push_back(way.target);
      }
  };
  follow(waysFromStart_);
  for (std::size_t next = 0; next < reached.size(); ++next) // NOLINT(modernize-loop-convert): it grows.
    follow(stateOf(reached[next]).ways);
  return reached;
}

/// A formula leaves out what it thinks needless, so a later one need not be weaker, and a path has to meet it anew.
bool Explorer::scheduleUnsettled() {
  auto check = [&](Source source) {
    if (llvm::any_of(waysFrom(source), [&](const Way &way) { return lastChange_[way.target] >= lastRun_[source]; }))
      schedule(source);
  };
  check(std::nullopt);
  llvm::for_each(reachableStates(), check);
  return !due_.empty();
}

void Explorer::startAfresh() {
  grammar_.forgetCases();
  disjuncts_.clear();
  bySkeleton_.clear();
  exits_.clear();
  callers_.clear();
  for (Junction &junction : llvm::make_second_range(junctions_))
    junction.passedFrom.clear();
  start_.reset();
  due_ = {std::nullopt};
  lastRun_.clear();
  lastChange_.clear();
}

std::optional<proof::ShapeProof> Explorer::advance(std::uint64_t effort) {
  for (allowance_ += effort; !due_.empty() || scheduleUnsettled();) {
    if (effortSpent() > allowance_)
      return std::nullopt;
    Source next = due_.front();
    due_.pop_front();
    if (!next || !disjuncts_[indexOf(*next)].isSuperseded)
      run(next);
  }
  std::map<StateId, const State *> states;
  for (StateId id : reachableStates())
    states[id] = &stateOf(id);
  return writeProof(executor_, kinds_, states, waysFromStart_);
}

} // namespace unheap::shape
