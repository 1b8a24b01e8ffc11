#pragma once

#include "Reach.h"
#include "Sites.h"

namespace unheap::verify {

/// How much of a program without a failing run is ever run.
class Coverage {
public:
  /// For a program `withinBound`, it also asks about each line, and about the bound.
  Coverage(const engine::Problem &problem, const frontend::Remarks &remarks, bool isBounded);

  void measure(const Prober &prober);
  /// Adds the checks, the lines that no run reaches, and warnings.
  void report(Verdict &verdict) const;
  /// Why the proof is empty, in whole or in part.
  std::optional<std::string> emptiness() const;
  /// Whether some run is longer than the bound allows. Nothing when that is not known.
  std::optional<bool> hasLongerRuns() const { return cut_.answer; }

private:
  void addQuestionsOf(const ir::Function &function, bool isBounded);
  void addCallsOf(const ir::Function &driver);
  std::vector<Event> missedCalls() const;
  bool isNeverPassed(const Question &assumption) const;
  std::optional<Event> commonEnding() const;

  const engine::Problem problem_;
  const frontend::Remarks &remarks_;
  Runs runs_;
  std::vector<Site> sites_;
  std::vector<Question> checks_, assumptions_;
  std::map<std::pair<std::uint32_t, std::uint32_t>, Question> lines_;
  std::map<ir::FunctionId, Question> calls_; ///< Of the driver of `--api`.
  Question end_, cut_{Question::Kind::Fails};
  /// The loops that only the end of the program leaves.
  std::vector<const ir::Loop *> endlessLoops_;
};

} // namespace unheap::verify
