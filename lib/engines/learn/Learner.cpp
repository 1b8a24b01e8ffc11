#include "Learner.h"

#include "Model.h"

#include <algorithm>

namespace unheap::learn {
namespace {

/// Keeps the solver's switches apart from the program's variables and the steps' fresh ones.
constexpr std::uint32_t firstSwitch = 1U << 30U;
constexpr unsigned workPerQuery = 7'000'000;
/// A clause this cheap is shown sooner than it is argued away.
constexpr Cost negligibleCost = 6;

} // namespace

Learner::Learner(const vc::System &system, const Samples &samples, Breadth breadth, std::size_t mostClauses)
    : system_(system), logic_(system.logic()), mostClauses_(mostClauses), grammar_(system, samples, breadth) {
  for (std::size_t loop = 0; loop < system.loopCount(); ++loop)
    guessers_.emplace_back(system, grammar_, samples.atLoop[loop], loop);
  smt::Solver context;
  for (const vc::Step &step : system.steps()) {
    smt::Solver &solver = solvers_.emplace_back(context.sibling());
    solver.limitWork(workPerQuery);
    solver.add(ir::allOf(step.ranges));
    for (const vc::Obligation &obligation : step.obligations)
      safetyGoals_.push_back(goals_.add({solvers_.size() - 1, obligation}));
  }
}

std::optional<Obstacle> Learner::show(const vc::Ownership &ownership, const engine::Progress &progress) {
  std::size_t others = safetyGoals_.size();
  mostClauses_ = std::max(mostClauses_, clauses_.size() + clauses_.size() / 2);
  for (std::size_t step = 0; step < system_.steps().size(); ++step)
    for (vc::Obligation &obligation : vc::ownershipObligations(system_, system_.steps()[step], ownership))
      safetyGoals_.push_back(goals_.add({step, std::move(obligation)}));
  std::optional<Obstacle> obstacle = showSafety(progress);
  if (obstacle)
    safetyGoals_.resize(others);
  return obstacle;
}

std::optional<Obstacle> Learner::showSafety(const engine::Progress &progress) {
  for (;;) {
    std::vector<GoalId> needed = neededGoals();
    auto open = std::ranges::find_if(needed, [&](GoalId id) { return !isShown(goals_[id]); });
    if (open == needed.end())
      return std::nullopt;
    if (!pursue(*open))
      return Obstacle{goals_[*open].obligation, goals_[*open].clause || clauses_.size() >= mostClauses_};
    progress(std::to_string(clauses_.size()) + " clauses tried");
  }
}

/// The goals that safety rests on, nearest first. A clause that no longer supports any of them is left unproved.
std::vector<Learner::GoalId> Learner::neededGoals() const {
  std::vector<GoalId> needed = safetyGoals_;
  Table<ClauseId, bool> seen(clauses_.size());
  for (std::size_t next = 0; next < needed.size(); ++next) {
    if (!isShown(goals_[needed[next]]))
      continue;
    for (ClauseId clause : *goals_[needed[next]].support) {
      if (!seen[clause])
        needed.insert(needed.end(), clauses_[clause].goals.begin(), clauses_[clause].goals.end());
      seen[clause] = true;
    }
  }
  return needed;
}

bool Learner::isShown(const Goal &goal) const {
  return goal.support && std::ranges::none_of(*goal.support, [&](ClauseId id) { return clauses_[id].isDropped; });
}

std::vector<ir::Expr> Learner::invariant(std::size_t loop) const {
  std::set<ClauseId> used;
  for (GoalId id : neededGoals())
    if (goals_[id].step == loop)
      used.insert(goals_[id].support->begin(), goals_[id].support->end());
  std::vector<ir::Expr> formulas;
  formulas.reserve(used.size());
  for (ClauseId id : used)
    formulas.push_back(clauses_[id].formula);
  return formulas;
}

/// Works on a goal until it is shown or its clause is dropped. Fails if neither can be achieved.
bool Learner::pursue(GoalId id) {
  Goal goal = goals_[id];
  goal.support.reset();
  if (goal.obligation.failure.isFalse())
    goal.support.emplace();
  bool madeProgress = goal.support || inherit(goal);
  if (!madeProgress) {
    // Old goals would slow every later query down, so each has a scope of its own. What it teaches must outlive it.
    smt::Solver &solver = solvers_[goal.step];
    lessons_.clear();
    solver.push();
    solver.add(goal.obligation.failure);
    madeProgress = refine(goal);
    solver.pop();
    solver.add(ir::allOf(lessons_));
  }
  goals_[id].support = goal.support;
  return madeProgress;
}

bool Learner::refine(Goal &goal) {
  smt::Solver &solver = solvers_[goal.step];
  while (clauses_.size() < mostClauses_) {
    std::vector<ClauseId> active = activeAt(goal.step);
    smt::Result result = solver.check(switchesOf(active));
    if (result == smt::Result::Unsatisfiable) {
      goal.support = leanSupport(goal, active);
      return true;
    }
    if (result == smt::Result::Unknown)
      return false;
    if (!strengthen(goal)) {
      if (goal.clause)
        admitSuccessor(goal);
      return goal.clause.has_value();
    }
  }
  return false;
}

/// Each clause in a goal's support must be shown in turn, so it pays to ask whether a new one could be done without.
std::vector<Learner::ClauseId> Learner::leanSupport(const Goal &goal, std::vector<ClauseId> usable) {
  smt::Solver &solver = solvers_[goal.step];
  auto coreOf = [&](const std::vector<ClauseId> &assumed) {
    std::vector<ClauseId> core;
    for (std::size_t position : solver.unsatisfiableCore())
      core.push_back(assumed[position]);
    return core;
  };
  auto doubt = [&](ClauseId id) { return clauses_[id].isRelied || id == goal.clause ? 0 : clauses_[id].cost; };
  std::vector<ClauseId> support = coreOf(usable), examined;
  while (!support.empty()) {
    ClauseId worst = std::ranges::max(
        support, {}, [&](ClauseId id) { return std::ranges::count(examined, id) != 0 ? 0 : doubt(id); });
    if (doubt(worst) <= negligibleCost || std::ranges::count(examined, worst) != 0)
      break;
    examined.push_back(worst);
    std::vector<ClauseId> others;
    std::ranges::copy_if(usable, std::back_inserter(others), [&](ClauseId id) {
      return id != worst && (doubt(id) <= doubt(worst) || std::ranges::count(support, id) != 0);
    });
    if (solver.check(switchesOf(others)) == smt::Result::Unsatisfiable) {
      usable = std::move(others);
      support = coreOf(usable);
    }
  }
  for (ClauseId id : support)
    clauses_[id].isRelied = true;
  return support;
}

std::vector<ir::Expr> Learner::switchesOf(const std::vector<ClauseId> &clauses) const {
  std::vector<ir::Expr> switches;
  switches.reserve(clauses.size());
  for (ClauseId clause : clauses)
    switches.push_back(clauses_[clause].switchedOn);
  return switches;
}

void Learner::tellSolver(const Clause &clause, const ir::Expr &instances) {
  lessons_.push_back(implies(clause.switchedOn, instances));
  solvers_[clause.loop].add(lessons_.back());
}

/// Shows a clause that the step does not touch by having it before the step too.
bool Learner::inherit(Goal &goal) {
  if (!goal.clause || goal.step == system_.loopCount())
    return false;
  Clause clause = clauses_[*goal.clause];
  ir::Expr claim = logic_.guarded(clause.formula);
  if (system_.steps()[goal.step].at(logic_, *goal.arrival, claim) != claim)
    return false;
  std::optional<Guess> guess = guessers_[goal.step].adopt(guessers_[clause.loop], clause.guess);
  if (guess)
    goal.support = {addClause(goal.step, *guess)};
  return guess.has_value();
}

/// Rules out the solver's model, if a clause that fits the examples can.
bool Learner::strengthen(const Goal &goal) {
  if (goal.step == system_.loopCount())
    return false;
  Guesser &guesser = guessers_[goal.step];
  guesser.examine(solvers_[goal.step]);
  if (instantiateViolated(goal.step))
    return true;

  std::vector<Guess> guesses = guesser.violatedTypingFacts();
  if (goal.clause)
    if (auto same = guesser.adopt(guessers_[clauses_[*goal.clause].loop], clauses_[*goal.clause].guess);
        same && guesser.violation(*same) != nullptr)
      guesses.push_back(*same);
  if (guesses.empty())
    guesses = guesser.violatedForestFacts();
  if (guesses.empty())
    if (std::optional<Guess> cheapest = guesser.excludeModel(goal.obligation.failure))
      guesses.push_back(*cheapest);
  for (const Guess &guess : guesses) {
    const Probe &probe = *guesser.violation(guess);
    instantiate(clauses_[addClause(goal.step, guess)], probe);
  }
  return !guesses.empty();
}

/// The solver gets a clause's less likely instances only once a model breaks them.
bool Learner::instantiateViolated(std::size_t loop) {
  std::vector<std::pair<ClauseId, const Probe *>> violations;
  for (ClauseId id : activeAt(loop))
    if (const Probe *probe = guessers_[loop].violation(clauses_[id].guess))
      violations.emplace_back(id, probe);
  for (auto [id, probe] : violations)
    instantiate(clauses_[id], *probe);
  return !violations.empty();
}

void Learner::instantiate(const Clause &clause, const Probe &probe) {
  Guesser &guesser = guessers_[clause.loop];
  const std::vector<vc::Prophecy> &prophecies = guesser.language(clause.guess.quantifier).prophecies();
  tellSolver(clause, guesser.instanceTerms().instance(clause.formula, prophecies, probe.terms));
}

Learner::ClauseId Learner::addClause(std::size_t loop, const Guess &guess) {
  ir::Expr formula = guessers_[loop].language(guess.quantifier).clauseOf(guess.cube);
  for (ClauseId id : activeAt(loop))
    if (clauses_[id].formula == formula)
      return id;
  ClauseId id = clauses_.add(
      {loop, guess, formula, guessers_[loop].language(guess.quantifier).costOf(guess.cube), freshSwitch()});
  if (logic_.propheciesIn(formula).size() < 2)
    tellSolver(clauses_[id], ir::allOf(guessers_[loop].instanceTerms().instances(formula, /*centralOnly=*/true)));

  // The way into a loop comes before the way round it: it refutes bad guesses more cheaply.
  for (std::size_t count = 0; count <= system_.loopCount(); ++count) {
    std::size_t from = (count + system_.loopCount()) % (system_.loopCount() + 1);
    const vc::Step &step = system_.steps()[from];
    for (const vc::Edge &edge : step.edges) {
      if (edge.loop != loop)
        continue;
      ir::Expr failure = edge.arrival.reached && !step.at(logic_, edge.arrival, logic_.guarded(formula));
      vc::Obligation obligation{failure, "an invariant", system_.cfg()[system_.head(loop)].location};
      clauses_[id].goals.push_back(goals_.add({from, obligation, id, &edge.arrival}));
    }
  }
  return id;
}

/// No clause excludes the state before the step, so the state after it must be allowed too.
void Learner::admitSuccessor(const Goal &goal) {
  const Clause &failed = clauses_[*goal.clause];
  smt::Solver &solver = solvers_[goal.step];
  std::vector<vc::Prophecy> prophecies = logic_.propheciesIn(failed.formula);
  std::vector<Value> values;
  values.reserve(prophecies.size());
  for (const vc::Prophecy &prophecy : prophecies)
    values.emplace_back(solver.valueOf(prophecy.variable));
  ModelState after(solver, logic_, system_.steps()[goal.step], goal.arrival);

  Guesser &guesser = guessers_[failed.loop];
  std::vector<std::vector<Value>> termValues = guesser.admit({after, prophecies, values});
  for (ClauseId id : activeAt(failed.loop)) {
    const Guess &guess = clauses_[id].guess;
    if (id == goal.clause || guesser.language(guess.quantifier).holds(guess.cube, termValues[guess.quantifier])) {
      clauses_[id].isDropped = true;
    }
  }
}

std::vector<Learner::ClauseId> Learner::activeAt(std::size_t step) const {
  std::vector<ClauseId> active;
  for (ClauseId id : clauses_.ids())
    if (clauses_[id].loop == step && !clauses_[id].isDropped)
      active.push_back(id);
  return active;
}

ir::Expr Learner::freshSwitch() {
  return ir::variable(static_cast<ir::VarId>(firstSwitch + switches_++), ir::Type::boolean());
}

} // namespace unheap::learn
