#include "Learner.h"

#include "Model.h"

#include <llvm/ADT/STLExtras.h>

namespace unheap::learn {
namespace {

/// Keeps the solver's switches apart from the program's variables and the steps' fresh ones.
constexpr std::uint32_t firstSwitch = 1U << 30U;
constexpr unsigned workPerQuery = 7'000'000;
/// A clause this cheap is shown sooner than it is argued away.
constexpr Cost negligibleCost = 6;

} // namespace

Learner::Learner(const System &system, const Samples &samples, Breadth breadth, std::size_t mostClauses)
    : system_(system), logic_(system.logic()), mostClauses_(mostClauses), grammar_(system, samples, breadth) {
  for (std::size_t cut = 0; cut < system.cutCount(); ++cut)
    guessers_.emplace_back(system, grammar_, samples.atCut[cut], cut);
  smt::Solver context;
  for (const vc::Step &step : system.steps()) {
    smt::Solver &solver = solvers_.emplace_back(context.sibling());
    solver.limitWork(workPerQuery);
    solver.add(ir::allOf(step.ranges));
    premises_.emplace_back();
    for (const vc::Visit &visit : step.premises)
      premises_.back().push_back({step, visit, {system, step, visit}});
    for (const vc::Obligation &obligation : step.obligations)
      safetyGoals_.push_back(goals_.add({solvers_.size() - 1, obligation}));
  }
  for (std::size_t cut = 0; cut < system.cutCount(); ++cut)
    for (const ir::Expr &equation : grammar_.copies().equationsAt(cut))
      enter({.cut = cut, .formula = equation, .switchedOn = freshSwitch(), .isGiven = true});
  mostClauses_ += clauses_.size();
}

void Learner::suppose(std::size_t cut, const ir::Expr &formula) {
  enter({.cut = cut, .formula = formula, .switchedOn = freshSwitch(), .isGiven = true, .isHint = true});
  ++mostClauses_;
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
    const vc::Obligation &obligation = goals_[*open].obligation;
    const std::optional<std::size_t> source = system_.steps()[goals_[*open].step].source;
    const std::string place =
        system_.program().describe(source ? system_.pointOf(*source).location : obligation.location);
    progress(std::to_string(clauses_.size()) + " clauses tried" + (place.empty() ? "" : ", the last for " + place));
    if (!pursue(*open) && !dropsHint(goals_[*open]))
      return Obstacle{goals_[*open].obligation, goals_[*open].clause || clauses_.size() >= mostClauses_};
  }
}

bool Learner::dropsHint(const Goal &goal) {
  if (!goal.clause || !clauses_[*goal.clause].isHint)
    return false;
  clauses_[*goal.clause].isDropped = true;
  return true;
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

std::vector<ir::Expr> Learner::invariant(std::size_t cut) const {
  std::set<ClauseId> used;
  for (GoalId id : neededGoals())
    for (ClauseId clause : *goals_[id].support)
      if (clauses_[clause].cut == cut)
        used.insert(clause);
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
    stepInScope_ = goal.step;
    solver.push();
    solver.add(goal.obligation.failure);
    madeProgress = refine(goal);
    solver.pop();
    stepInScope_.reset();
    solver.add(ir::allOf(lessons_));
  }
  goals_[id].support = goal.support;
  return madeProgress;
}

bool Learner::refine(Goal &goal) {
  smt::Solver &solver = solvers_[goal.step];
  while (clauses_.size() < mostClauses_) {
    std::vector<ClauseId> active = usableIn(goal.step);
    smt::Result result = solver.check(switchesOf(active));
    if (result == smt::Result::Unsatisfiable) {
      goal.support = leanSupport(goal, active);
      return true;
    }
    if (result == smt::Result::Unknown)
      return false;
    if (!strengthen(goal)) {
      bool isGuess = goal.clause && !clauses_[*goal.clause].isGiven;
      if (isGuess)
        admitSuccessor(goal);
      return isGuess;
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

void Learner::tellSolver(std::size_t step, const Clause &clause, const ir::Expr &instances) {
  ir::Expr lesson = implies(clause.switchedOn, instances);
  solvers_[step].add(lesson);
  if (step == stepInScope_)
    lessons_.push_back(lesson);
}

/// Shows a clause that the step does not touch by having it before the step too.
bool Learner::inherit(Goal &goal) {
  if (!goal.clause || clauses_[*goal.clause].isGiven || goal.step == system_.cutCount())
    return false;
  Clause clause = clauses_[*goal.clause];
  ir::Expr claim = logic_.guarded(clause.formula);
  if (system_.steps()[goal.step].at(logic_, *goal.arrival, claim) != claim)
    return false;
  std::optional<Guess> guess = guessers_[goal.step].adopt(guessers_[clause.cut], clause.guess);
  if (guess)
    goal.support = {addClause(goal.step, *guess)};
  return guess.has_value();
}

/// The premises on the model's path to the goal's failure, latest first.
std::vector<const Premise *> Learner::premisesBehind(const Goal &goal) {
  std::set<ir::VarId> mentioned;
  if (premises_[goal.step].size() > (goal.step == system_.cutCount() ? 0 : 1))
    forEachVariable(goal.obligation.failure, [&](ir::VarId id) { mentioned.insert(id); });
  std::vector<const Premise *> behind;
  for (const Premise &premise : llvm::reverse(premises_[goal.step])) {
    bool isBehind = solvers_[goal.step].valueOf(premise.visit.moment.reached) != 0;
    forEachVariable(premise.visit.moment.reached, [&](ir::VarId id) { isBehind &= mentioned.contains(id); });
    if (isBehind)
      behind.push_back(&premise);
  }
  return behind;
}

/// Rules out the solver's model, if a clause that fits the examples can.
bool Learner::strengthen(const Goal &goal) {
  std::vector<const Premise *> premises = premisesBehind(goal);
  if (llvm::any_of(premises, [&](const Premise *premise) { return instantiateViolated(goal.step, *premise); }))
    return true;
  std::optional<Proposal> best;
  for (const Premise *premise : premises) {
    if (premises.size() > 1)
      guessers_[premise->visit.cut].examine(solvers_[goal.step], *premise);
    if (Proposal proposal = propose(goal, *premise); !proposal.guesses.empty() && (!best || proposal.cost < best->cost))
      best = std::move(proposal);
  }
  for (const auto &[guess, probe] : best ? best->guesses : decltype(best->guesses)())
    instantiate(goal.step, *best->premise, clauses_[addClause(best->premise->visit.cut, guess)], probe);
  return best.has_value();
}

Learner::Proposal Learner::propose(const Goal &goal, const Premise &premise) {
  Guesser &guesser = guessers_[premise.visit.cut];
  Proposal proposal{&premise};
  std::vector<Guess> guesses = guesser.violatedTypingFacts();
  if (goal.clause && !clauses_[*goal.clause].isGiven)
    if (auto same = guesser.adopt(guessers_[clauses_[*goal.clause].cut], clauses_[*goal.clause].guess);
        same && guesser.violation(*same) != nullptr)
      guesses.push_back(*same);
  if (guesses.empty())
    guesses = guesser.violatedLinkFacts();
  if (std::optional<Guess> cheapest = guesses.empty() ? guesser.excludeModel(goal.obligation.failure) : std::nullopt) {
    guesses.push_back(*cheapest);
    proposal.cost = guesser.language(cheapest->quantifier).costOf(cheapest->cube);
  }
  for (const Guess &guess : guesses)
    proposal.guesses.emplace_back(guess, *guesser.violation(guess));
  return proposal;
}

/// The solver gets a clause's less likely instances only once a model breaks them.
bool Learner::instantiateViolated(std::size_t step, const Premise &premise) {
  Guesser &guesser = guessers_[premise.visit.cut];
  guesser.examine(solvers_[step], premise);
  std::vector<std::pair<ClauseId, const Probe *>> violations;
  for (ClauseId id : activeAt(premise.visit.cut))
    if (const Probe *probe = guesser.violation(clauses_[id].guess))
      violations.emplace_back(id, probe);
  for (auto [id, probe] : violations)
    instantiate(step, premise, clauses_[id], *probe);
  return !violations.empty();
}

void Learner::instantiate(std::size_t step, const Premise &premise, const Clause &clause, const Probe &probe) {
  const std::vector<vc::Prophecy> &prophecies = guessers_[clause.cut].language(clause.guess.quantifier).prophecies();
  tellSolver(step, clause, premise.terms.instance(clause.formula, prophecies, probe.terms));
}

Learner::ClauseId Learner::addClause(std::size_t cut, const Guess &guess) {
  ir::Expr formula = guessers_[cut].language(guess.quantifier).clauseOf(guess.cube);
  for (ClauseId id : activeAt(cut))
    if (clauses_[id].formula == formula)
      return id;
  return enter({cut, guess, formula, guessers_[cut].language(guess.quantifier).costOf(guess.cube), freshSwitch()});
}

/// Tells the solvers of a new clause, and makes its goals.
Learner::ClauseId Learner::enter(Clause clause) {
  const std::size_t cut = clause.cut;
  const ir::Expr formula = clause.formula;
  ClauseId id = clauses_.add(std::move(clause));
  for (auto [step, premises] : llvm::enumerate(premises_))
    for (const Premise &premise : premises)
      if (premise.visit.cut == cut && (clauses_[id].isHint || logic_.propheciesIn(formula).size() < 2))
        tellSolver(step, clauses_[id],
                   ir::allOf(premise.terms.instances(formula, /*centralOnly=*/!clauses_[id].isHint)));

  // The way into a loop comes before the way round it: it refutes bad guesses more cheaply.
  for (std::size_t count = 0; count <= system_.cutCount(); ++count) {
    std::size_t from = (count + system_.cutCount()) % (system_.cutCount() + 1);
    const vc::Step &step = system_.steps()[from];
    for (const vc::Visit &edge : step.edges) {
      if (edge.cut != cut)
        continue;
      ir::Expr failure = edge.moment.reached && !step.at(logic_, edge.moment, logic_.guarded(formula));
      vc::Obligation obligation{failure, "an invariant", system_.pointOf(cut).location};
      clauses_[id].goals.push_back(goals_.add({from, obligation, id, &edge.moment}));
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
  ModelState after(solver, logic_, system_.steps()[goal.step], *goal.arrival);

  Guesser &guesser = guessers_[failed.cut];
  std::vector<std::vector<Value>> termValues = guesser.admit({after, prophecies, values});
  for (ClauseId id : activeAt(failed.cut)) {
    const Guess &guess = clauses_[id].guess;
    if (id == goal.clause || guesser.language(guess.quantifier).holds(guess.cube, termValues[guess.quantifier])) {
      clauses_[id].isDropped = true;
    }
  }
}

std::vector<Learner::ClauseId> Learner::activeAt(std::size_t cut) const {
  std::vector<ClauseId> active;
  for (ClauseId id : clauses_.ids())
    if (clauses_[id].cut == cut && !clauses_[id].isDropped && !clauses_[id].isGiven)
      active.push_back(id);
  return active;
}

std::vector<Learner::ClauseId> Learner::usableIn(std::size_t step) const {
  std::vector<ClauseId> usable;
  for (ClauseId id : clauses_.ids())
    if (!clauses_[id].isDropped &&
        llvm::any_of(premises_[step], [&](const Premise &premise) { return premise.visit.cut == clauses_[id].cut; }))
      usable.push_back(id);
  return usable;
}

ir::Expr Learner::freshSwitch() {
  return ir::variable(static_cast<ir::VarId>(firstSwitch + switches_++), ir::Type::boolean());
}

} // namespace unheap::learn
