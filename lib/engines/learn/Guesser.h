#pragma once

#include "CubeSearch.h"
#include "Grammar.h"
#include "Relevance.h"
#include "unheap/kernel/vc/Instances.h"

#include <deque>

namespace unheap::learn {

/// A clause that holds on every example at one cut point.
struct Guess {
  std::size_t quantifier; ///< The position of its language in `Grammar::quantifiers`.
  Cube cube;
};

/// A point of the solver's model at which clauses can be instantiated.
struct Probe {
  std::vector<ir::Expr> terms;
  std::vector<Value> values;
  std::vector<Value> termValues;
};

/// A moment of a step at which the clauses of a cut point may be assumed.
struct Premise {
  const vc::Step &step;
  const vc::Visit &visit;
  vc::InstanceTerms terms;
};

/// Proposes clauses for one cut point.
class Guesser {
public:
  Guesser(const System &system, const Grammar &grammar, const std::vector<Snapshot> &snapshots, std::size_t cut);

  const Language &language(std::size_t quantifier) { return view(quantifier).language; }

  /// Turns to the solver's present model of a step that assumes this point's clauses.
  void examine(smt::Solver &solver, const Premise &premise);

  /// A point of the model at which the guess is false.
  const Probe *violation(const Guess &guess);
  /// The typing facts that fit the examples and are false in the model.
  std::vector<Guess> violatedTypingFacts();
  std::vector<Guess> violatedLinkFacts();
  /// The cheapest guess that is false in the model, which makes `failure` true.
  std::optional<Guess> excludeModel(const ir::Expr &failure);

  /// Another point's guess, if it can be said here and fits the examples.
  std::optional<Guess> adopt(Guesser &other, const Guess &guess);
  /// Takes a point for reachable. Returns its term values for each quantifier.
  std::vector<std::vector<Value>> admit(const Point &point);

private:
  struct View {
    View(const vc::Logic &logic, std::vector<vc::Prophecy> prophecies, const std::vector<Snapshot> &snapshots)
        : language(logic, std::move(prophecies)), examples(language, snapshots) {}
    Language language;
    Examples examples;
    std::vector<Cube> typingFacts;
    std::vector<Cube> linkFacts;
    std::optional<std::vector<Probe>> probes;
  };

  /// Whether the clause is false in the model and true of the examples.
  bool separates(const Guess &guess);
  View &view(std::size_t quantifier);
  const std::vector<Probe> &probesOf(std::size_t quantifier);
  std::vector<CubeSearch> startSearches(std::size_t quantifier, const Relevance *relevance);
  std::vector<std::pair<ir::Expr, Integer>> distinctTermsFor(const vc::Prophecy &prophecy);

  const System &system_;
  const Grammar &grammar_;
  const std::vector<Snapshot> &snapshots_;
  std::size_t cut_;
  std::vector<std::vector<vc::Prophecy>> quantifiers_;
  /// Built when first needed.
  std::vector<std::unique_ptr<View>> views_;
  smt::Solver *solver_ = nullptr;
  const Premise *premise_ = nullptr;
  std::unique_ptr<Valuation> model_;
};

} // namespace unheap::learn
