#pragma once

#include "Guesser.h"
#include "unheap/engines/Engine.h"
#include "unheap/kernel/vc/Ownership.h"

namespace unheap::learn {

struct Obstacle {
  vc::Obligation obligation;
  /// Whether the learner only ran out of patience, rather than of clauses.
  bool mayYield = false;
};

/// Strengthens the invariants of loops and the summaries of procedures, a clause at a time, until they are inductive
/// and rule out every violation.
class Learner {
public:
  Learner(const System &system, const Samples &samples, Breadth breadth, std::size_t mostClauses);

  /// Offers a clause from elsewhere. It must be shown like any other, and is dropped if it cannot be.
  void suppose(std::size_t cut, const ir::Expr &formula);

  /// Nothing on success.
  std::optional<Obstacle> showSafety(const engine::Progress &progress);
  /// Goes on to show a claim of ownership too. After a failure, another claim may be tried.
  std::optional<Obstacle> show(const vc::Ownership &ownership, const engine::Progress &progress);

  /// After success: the clauses that the proof needs at a cut point.
  std::vector<ir::Expr> invariant(std::size_t cut) const;

private:
  enum class ClauseId : std::size_t {};
  enum class GoalId : std::size_t {};

  struct Clause {
    std::size_t cut;
    Guess guess;
    ir::Expr formula;
    Cost cost;
    ir::Expr switchedOn;       ///< The assumption under which the solver uses it.
    std::vector<GoalId> goals; ///< That it holds after each step into its point.
    bool isRelied = false;     ///< Whether some goal has had it for support.
    bool isDropped = false;
    bool isGiven = false; ///< It is no guess, but a hint or one of the equations of `Copies`, which no model breaks.
    bool isHint = false;
  };

  /// A failure to be shown impossible in one step.
  struct Goal {
    std::size_t step;
    vc::Obligation obligation;
    std::optional<ClauseId> clause;
    const vc::Moment *arrival = nullptr;
    /// Once it is shown: the clauses that show it.
    std::optional<std::vector<ClauseId>> support;
  };

  /// Clauses that rule out the solver's model at one premise, each with the point of the model that it excludes.
  struct Proposal {
    const Premise *premise;
    std::vector<std::pair<Guess, Probe>> guesses;
    Cost cost = 0;
  };

  std::vector<GoalId> neededGoals() const;
  bool isShown(const Goal &goal) const;
  bool pursue(GoalId id);
  bool dropsHint(const Goal &goal);
  bool inherit(Goal &goal);
  bool refine(Goal &goal);
  std::vector<ClauseId> leanSupport(const Goal &goal, std::vector<ClauseId> usable);
  std::vector<ir::Expr> switchesOf(const std::vector<ClauseId> &clauses) const;
  void tellSolver(std::size_t step, const Clause &clause, const ir::Expr &instances);
  std::vector<const Premise *> premisesBehind(const Goal &goal);
  bool strengthen(const Goal &goal);
  Proposal propose(const Goal &goal, const Premise &premise);
  bool instantiateViolated(std::size_t step, const Premise &premise);
  ClauseId addClause(std::size_t cut, const Guess &guess);
  ClauseId enter(Clause clause);
  void instantiate(std::size_t step, const Premise &premise, const Clause &clause, const Probe &probe);
  void admitSuccessor(const Goal &goal);
  std::vector<ClauseId> activeAt(std::size_t cut) const;
  std::vector<ClauseId> usableIn(std::size_t step) const;
  ir::Expr freshSwitch();

  const System &system_;
  const vc::Logic &logic_;
  std::size_t mostClauses_;
  Grammar grammar_;
  std::deque<Guesser> guessers_;
  std::vector<smt::Solver> solvers_;
  std::vector<std::vector<Premise>> premises_; ///< Of each step.
  Table<ClauseId, Clause> clauses_;
  Table<GoalId, Goal> goals_;
  std::vector<GoalId> safetyGoals_;
  /// What a step's solver is told within the scope of a goal.
  std::optional<std::size_t> stepInScope_;
  std::vector<ir::Expr> lessons_;
  std::uint32_t switches_ = 0;
};

} // namespace unheap::learn
