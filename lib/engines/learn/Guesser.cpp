#include "Guesser.h"

#include "Model.h"
#include "StockFacts.h"
#include "WorklistFacts.h"

#include <llvm/ADT/STLExtras.h>

#include <algorithm>

namespace unheap::learn {
namespace {

/// Search nodes for one model.
constexpr std::int64_t effortPerModel = 1'500'000;
constexpr Cost costStep = 3;
constexpr Cost costLimit = 29;

constexpr Cost irrelevanceCost = 5;

Cost quantifierCost(const std::vector<vc::Prophecy> &prophecies) {
  if (prophecies.size() < 2)
    return 0;
  return prophecies[1].isIndex ? 1 : 2;
}

} // namespace

Guesser::Guesser(const System &system, const Grammar &grammar, const std::vector<Snapshot> &snapshots, std::size_t cut)
    : system_(system), grammar_(grammar), snapshots_(snapshots), cut_(cut), quantifiers_(grammar.quantifiers()),
      views_(quantifiers_.size()) {}

Guesser::View &Guesser::view(std::size_t quantifier) {
  std::unique_ptr<View> &view = views_[quantifier];
  if (!view) {
    view = std::make_unique<View>(system_.logic(), quantifiers_[quantifier], snapshots_);
    grammar_.fill(view->language, view->examples, cut_);
    view->typingFacts = typingFacts(system_, grammar_.kinds(), view->language);
    if (grammar_.breadth().expectsForest) {
      view->linkFacts = forestFacts(system_, view->language);
      llvm::append_range(view->linkFacts, worklistFacts(system_, grammar_.kinds(), view->language));
    }
  }
  return *view;
}

void Guesser::examine(smt::Solver &solver, const Premise &premise) {
  premise_ = &premise;
  solver_ = &solver;
  model_ = std::make_unique<ModelState>(solver, system_.logic(), premise.step, premise.visit.moment);
  for (const std::unique_ptr<View> &view : views_)
    if (view)
      view->probes.reset();
}

std::vector<std::pair<ir::Expr, Integer>> Guesser::distinctTermsFor(const vc::Prophecy &prophecy) {
  Integer count = model_->variable(system_.logic().counter(prophecy.region).variable());
  std::vector<std::pair<ir::Expr, Integer>> result;
  for (const vc::InstanceTerms::Term &term : premise_->terms.termsFor(prophecy)) {
    Integer value = solver_->valueOf(term.expr);
    if ((prophecy.isIndex || (value > 0 && value <= count)) &&
        std::ranges::none_of(result, [&](const auto &known) { return known.second == value; }))
      result.emplace_back(term.expr, value);
  }
  return result;
}

const std::vector<Probe> &Guesser::probesOf(std::size_t quantifier) {
  View &current = view(quantifier);
  if (current.probes)
    return *current.probes;
  const std::vector<vc::Prophecy> &prophecies = quantifiers_[quantifier];
  std::vector<std::pair<std::vector<ir::Expr>, std::vector<Value>>> tuples(1);
  for (const vc::Prophecy &prophecy : prophecies) {
    auto shorter = std::exchange(tuples, {});
    for (const auto &[term, value] : distinctTermsFor(prophecy)) {
      for (auto tuple : shorter) {
        tuple.first.push_back(term);
        tuple.second.emplace_back(value);
        tuples.push_back(std::move(tuple));
      }
    }
  }
  current.probes.emplace();
  for (auto &[terms, values] : tuples)
    current.probes->push_back({std::move(terms), values, current.language.termValuesAt({*model_, prophecies, values})});
  return *current.probes;
}

const Probe *Guesser::violation(const Guess &guess) {
  for (const Probe &probe : probesOf(guess.quantifier))
    if (language(guess.quantifier).holds(guess.cube, probe.termValues))
      return &probe;
  return nullptr;
}

bool Guesser::separates(const Guess &guess) {
  return violation(guess) != nullptr && !view(guess.quantifier).examples.refute(guess.cube);
}

std::vector<Guess> Guesser::violatedTypingFacts() {
  std::vector<Guess> violated;
  for (std::size_t quantifier = 0; quantifier < quantifiers_.size() && quantifiers_[quantifier].size() < 2;
       ++quantifier)
    for (const Cube &fact : view(quantifier).typingFacts)
      // A fact that holds without its premise is on offer in that form too.
      if (separates({quantifier, fact}) && (fact.size() == 1 || view(quantifier).examples.refute({fact.back()})))
        violated.push_back({quantifier, fact});
  return violated;
}

std::vector<Guess> Guesser::violatedLinkFacts() {
  std::vector<Guess> violated;
  for (std::size_t quantifier = 0; grammar_.breadth().expectsForest && quantifier < quantifiers_.size(); ++quantifier)
    for (const Cube &fact : view(quantifier).linkFacts)
      if (separates({quantifier, fact}))
        violated.push_back({quantifier, fact});
  return violated;
}

std::vector<CubeSearch> Guesser::startSearches(std::size_t quantifier, const Relevance *relevance) {
  View &current = view(quantifier);
  const std::vector<Term> &terms = current.language.terms();
  const Cube usual = usualPremise(system_, current.language);
  std::vector<CubeSearch> searches;
  for (const Probe &probe : probesOf(quantifier)) {
    Cube premise;
    std::ranges::copy_if(usual, std::back_inserter(premise),
                         [&](std::size_t literal) { return current.language.holds({literal}, probe.termValues); });
    // A clause about two objects that are the same, or dead, is one about a single object.
    if (current.language.isOfPairs() && premise.size() < usual.size())
      continue;
    std::vector<Value> usable = probe.termValues;
    for (std::size_t term = 0; relevance != nullptr && term < terms.size(); ++term)
      if (usable[term] && !relevance->matters(terms[term].expr, {*model_, quantifiers_[quantifier], probe.values}))
        usable[term].reset();
    searches.emplace_back(current.language, current.examples, current.examples.literalsAt(usable), std::move(premise));
  }
  return searches;
}

std::optional<Guess> Guesser::excludeModel(const ir::Expr &failure) {
  struct Family {
    std::size_t quantifier;
    const Relevance *relevance;
    Cost surcharge;
    std::optional<std::vector<CubeSearch>> searches;
  };
  const Relevance relevance(*solver_, system_.logic(), failure);
  std::vector<Family> families;
  for (const Relevance *filter : {&relevance, static_cast<const Relevance *>(nullptr)})
    for (std::size_t quantifier = 0; quantifier < quantifiers_.size(); ++quantifier)
      families.push_back(
          {quantifier, filter, quantifierCost(quantifiers_[quantifier]) + (filter == nullptr ? irrelevanceCost : 0)});

  std::int64_t effort = effortPerModel;
  std::optional<Guess> best;
  for (Cost reach = literalCost + 2; !best && effort > 0 && reach <= costLimit; reach += costStep) {
    Cost bound = reach;
    for (Family &family : families) {
      if (!family.searches && bound >= family.surcharge + literalCost)
        family.searches = startSearches(family.quantifier, family.relevance);
      for (std::size_t index = 0; bound >= family.surcharge + literalCost && index < family.searches->size(); ++index) {
        if (auto found = (*family.searches)[index].cheapestUpTo(bound - family.surcharge, effort)) {
          best = Guess{family.quantifier, found->cube};
          bound = std::max(found->cost + family.surcharge, Cost{1}) - 1;
        }
      }
    }
  }
  return best;
}

std::optional<Guess> Guesser::adopt(Guesser &other, const Guess &guess) {
  View &current = view(guess.quantifier);
  std::optional<Cube> cube = current.language.translate(other.language(guess.quantifier), guess.cube);
  if (!cube || current.examples.refute(*cube))
    return std::nullopt;
  return Guess{guess.quantifier, *cube};
}

std::vector<std::vector<Value>> Guesser::admit(const Point &point) {
  std::vector<std::vector<Value>> termValues;
  for (std::size_t quantifier = 0; quantifier < quantifiers_.size(); ++quantifier) {
    termValues.push_back(language(quantifier).termValuesAt(point));
    view(quantifier).examples.admit(termValues.back());
  }
  return termValues;
}

} // namespace unheap::learn
