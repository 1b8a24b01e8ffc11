#include "Explorer.h"

#include "unheap/support/Error.h"

#include <algorithm>

namespace unheap::search {
namespace {

constexpr std::uint64_t workPerAdvance = 2'000;
constexpr std::uint64_t workPerFork = 40;
constexpr std::uint64_t cheapRoundWork = 20'000;

// Past these, paths would take more memory than a proof of them is worth.
constexpr unsigned greatestDepth = 1U << 13U;
constexpr std::uint64_t greatestPathWork = std::uint64_t{1} << 27U;
constexpr std::size_t greatestPathWeight = std::size_t{1} << 19U;
constexpr std::size_t greatestPostponedWeight = std::size_t{1} << 22U;
constexpr std::uint64_t greatestReplaySteps = std::uint64_t{1} << 26U;

} // namespace

Explorer::Explorer(const interp::Interpreter &interpreter, ir::PropertySet properties, Findings &findings)
    : interpreter_(interpreter), properties_(properties), findings_(findings),
      executor_(interpreter, properties, *this) {
  executor_.start();
}

std::string Explorer::coverage() const { return coverage_.empty() ? "no round of paths completed" : coverage_; }

void Explorer::spend(std::uint64_t work) {
  work_ += work;
  path_.work += work;
}

// ---- Forks ----

bool Explorer::narrow(PathCondition &narrowed, const ir::Expr &condition) {
  std::uint64_t before = solver_.work();
  smt::Result result = narrowed.assume(condition, solver_);
  spend(solver_.work() - before + workPerFork + (narrowed.size() / 4));
  if (result == smt::Result::Unknown)
    noteGap("the solver could not decide a condition");
  return result == smt::Result::Satisfiable;
}

void Explorer::postpone(PathCondition condition, bool isDeeper) {
  if (postponedWeight_ > greatestPostponedWeight)
    return noteGap("too many paths are open at once");
  std::swap(condition, path_.condition);
  postponed_.push_back(path_);
  std::swap(condition, path_.condition);
  postponed_.back().depth += isDeeper ? 1 : 0;
  postponedWeight_ += postponed_.back().copyCost();
  spend(path_.copyCost() / 4);
}

/// Follows the model, so that only the other side can need the solver.
bool Explorer::decide(const Term &condition, Deepens deepens) {
  if (condition.isKnown())
    return !condition.is(0);
  ir::Expr question = condition.asCondition();
  spend(4 + (path_.condition.size() / 32));
  if (std::optional<bool> truth = path_.condition.quickTruth(question))
    return *truth;

  bool side = path_.condition.modelValue(question) != 0;
  auto isDeeper = [&](bool taken) { return deepens == Deepens::Both || (deepens == Deepens::WhenTrue && taken); };
  if (deepens == Deepens::Both && path_.depth >= depthLimit_) {
    round_.reachedDepthLimit = true;
    ++path_.depth;
  } else if (PathCondition other = path_.condition; narrow(other, side ? !question : question)) {
    postpone(std::move(other), isDeeper(!side));
    path_.depth += isDeeper(side) ? 1 : 0;
  }
  if (!narrow(path_.condition, side ? question : !question))
    internalError("the model of a path contradicts its condition");
  return side;
}

/// The lowest value goes first, since small sizes and offsets make short runs.
Integer Explorer::concretise(const Term &term) {
  if (term.isKnown())
    return term.number();
  std::optional<ir::Interval> range = path_.condition.rangeOf(term.asInteger());
  if (range && range->low >= 0 && decide(areEqual(term, range->low), Deepens::Both))
    return range->low;
  Integer value = path_.condition.modelValue(term.asInteger());
  decide(areEqual(term, value), Deepens::Both);
  return value;
}

bool Explorer::assume(const Term &condition) {
  if (condition.isKnown())
    return !condition.is(0);
  if (path_.condition.modelValue(condition.asCondition()) != 0)
    return narrow(path_.condition, condition.asCondition());
  PathCondition narrowed = path_.condition;
  if (!narrow(narrowed, condition.asCondition()))
    return false;
  path_.condition = std::move(narrowed);
  return true;
}

// ---- Findings ----

void Explorer::noteGap(const std::string &reason) {
  if (gap_)
    return;
  std::string place = interpreter_.program().describe(path_.location);
  gap_ = place.empty() ? reason : place + ": " + reason;
}

void Explorer::noteInvalidAccess() {
  // A loop of invalid accesses must not fork for free.
  ++path_.depth;
  noteGap("an access may be invalid");
  if (!std::exchange(path_.passedInvalidAccess, true) && !findings_.invalidAccess())
    replay();
}

interp::Outcome Explorer::replay(bool reusesAddresses) {
  std::uint64_t maxSteps = std::min(path_.steps + 1'000, greatestReplaySteps);
  interp::Inputs inputs = path_.condition.inputs();
  inputs.reusesAddresses = reusesAddresses;
  interp::Outcome outcome = interpreter_.run(inputs, {.properties = properties_, .maxSteps = maxSteps});
  findings_.consider(outcome);
  spend(outcome.steps + workPerFork);
  return outcome;
}

// ---- Paths and rounds ----

std::uint64_t Explorer::advance() {
  std::uint64_t before = work_;
  while (!isFinished_ && work_ - before < workPerAdvance && !findings_.hasCleanCounterexample()) {
    if (stepPath())
      continue;
    endPath();
    takeNextPath();
  }
  return work_ - before;
}

bool Explorer::stepPath() {
  if (path_.depth > depthLimit_) {
    round_.reachedDepthLimit = true;
    return false;
  }
  if (path_.work > workLimit_) {
    round_.reachedWorkLimit = true;
    round_.workOnLongPaths += work_ - pathFirstWork_;
    return false;
  }
  spend(2);
  try {
    if (path_.weight() > greatestPathWeight)
      abandon("a path holds too many blocks and values");
    PathStatus status = executor_.step();
    if (status == PathStatus::Violated) {
      interp::Outcome outcome = replay();
      noteGap(outcome.isCounterexample()    ? "there is a violation here"
              : outcome.dependsOnUnmodelled ? "a violation here depends on a value that is not modelled"
                                            : "a possible violation here could not be confirmed");
    }
    return status == PathStatus::Running;
  } catch (const AbandonedPath &abandoned) {
    noteGap(abandoned.reason);
    // The interpreter follows some of what a symbolic path cannot.
    replay();
    return false;
  }
}

/// A lost block stays lost, so one look at the end of a path is enough.
void Explorer::endPath() {
  ++round_.paths;
  round_.longestPath = std::max(round_.longestPath, path_.length);
  // On a path no address comes back. The checker of a bound allows for that, so this only looks for the bug.
  if (path_.comparedDeadBlock)
    replay(/*reusesAddresses=*/true);
  if (!properties_.contains(ir::Property::ValidMemtrack))
    return;
  std::vector<interp::BlockId> roots;
  roots.reserve(path_.variables.size());
  for (std::size_t slot : path_.variables.ids())
    roots.push_back(path_.variables[slot].object());
  spend(path_.weight() / 4);
  if (path_.memory.hasLostBlock(std::move(roots))) {
    replay();
    noteGap("a block may be lost on a path that could not be confirmed");
  }
}

void Explorer::takeNextPath() {
  pathFirstWork_ = work_;
  if (postponed_.empty())
    return startNextRound();
  path_ = std::move(postponed_.back());
  postponed_.pop_back();
  postponedWeight_ -= path_.copyCost();
}

/// The bounds grow so that a round costs a few times the one before, however quickly paths multiply.
void Explorer::startNextRound() {
  coverage_ = std::to_string(round_.paths) + (round_.paths == 1 ? " path" : " paths");
  if (round_.reachedDepthLimit)
    coverage_ += " of up to " + std::to_string(depthLimit_) + " choices";
  if (round_.reachedWorkLimit)
    coverage_ += ", some cut short";

  bool canDeepen = round_.reachedDepthLimit && depthLimit_ < greatestDepth;
  bool canLengthen = round_.reachedWorkLimit && workLimit_ < greatestPathWork;
  if (!canDeepen && !canLengthen) {
    if (!gap_ && (round_.reachedDepthLimit || round_.reachedWorkLimit))
      gap_ = "some paths are longer than the search can follow";
    isFinished_ = true;
    return;
  }

  std::uint64_t roundWork = work_ - round_.firstWork;
  if (canLengthen && (!canDeepen || 2 * round_.workOnLongPaths <= roundWork))
    workLimit_ *= 4;
  if (canDeepen) {
    if (roundWork < 3 * previousRoundWork_ || (roundWork < cheapRoundWork && round_.paths / 2 <= depthLimit_))
      depthIncrement_ = std::min(2 * depthIncrement_, depthLimit_);
    else if (roundWork > 8 * previousRoundWork_)
      depthIncrement_ = std::max(depthIncrement_ / 2, 1U);
    depthLimit_ += depthIncrement_;
  }
  previousRoundWork_ = roundWork;
  round_ = {.firstWork = work_};
  executor_.start();
}

} // namespace unheap::search
