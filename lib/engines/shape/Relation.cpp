#include "Relation.h"

#include "Candidates.h"
#include "Model.h"

namespace unheap::shape {
namespace {

using ir::Expr;

constexpr std::size_t mostParts = 12;
constexpr unsigned wanderingsPerDimension = 12;

} // namespace

Point Relation::partOf(const Point &point) const {
  Point key;
  for (std::size_t dimension = space_.firstOwn; dimension < space_.size(); ++dimension)
    if (llvm::is_contained({Quantity::Flag, Quantity::Size, Quantity::Presence}, space_.quantities[dimension].role))
      key.push_back(space_.quantities[dimension] == Quantity::Flag ? point[dimension] : point[dimension] > 0);
  return key;
}

bool Relation::include(const Point &point) {
  if (space_.isOfPairs)
    return formula_.isFalse();
  bool hasGrown = !whole_ || whole_->include(space_, point);
  if (!whole_)
    whole_.emplace(space_, point);
  if (!ranges_ && space_.hasIndex())
    ranges_.emplace(space_, *tactics_);
  hasGrown |= ranges_ && ranges_->include(space_, point);
  if (!sums_ && tactics_->calculates)
    sums_.emplace(space_);
  hasGrown |= sums_ && sums_->include(point);
  if (!tactics_->partitions || hasTooManyParts_)
    return hasGrown;
  auto [part, isNew] = parts_.try_emplace(partOf(point), space_, point);
  hasGrown |= isNew || part->second.include(space_, point);
  hasTooManyParts_ = parts_.size() > mostParts;
  return hasGrown;
}

bool Relation::follow(const Relation &state) {
  std::vector<bool> isRedundant = state.whole_->redundantDimensions();
  if (space_.firstOwn != isRedundant.size() ||
      !llvm::equal(state.space_.symbols, llvm::ArrayRef(space_.symbols).take_front(isRedundant.size())))
    return false;
  isRedundant.resize(space_.size());
  space_.isRedundant = std::move(isRedundant);
  space_.context = &*state.whole_;
  if (whole_)
    describe();
  return whole_.has_value();
}

void Relation::describe() {
  std::vector<Expr> atoms = whole_ ? whole_->conjuncts(space_) : std::vector<Expr>(), choices;
  if (parts_.size() > 1 && !hasTooManyParts_) {
    for (const Hull &part : llvm::make_second_range(parts_)) {
      std::vector<Expr> own = part.conjuncts(space_);
      std::erase_if(own, [&](const Expr &atom) { return llvm::is_contained(atoms, atom); });
      choices.push_back(allOf(own));
    }
    atoms.push_back(anyOf(choices));
  }
  if (ranges_)
    llvm::append_range(atoms, ranges_->conjuncts(space_, *whole_));
  if (sums_)
    llvm::append_range(atoms, sums_->conjuncts(space_, *whole_));
  llvm::append_range(atoms, withoutWeaker(candidates_));
  formula_ = allOf(atoms);
}

void Relation::chooseCandidates(const separation::Facts &facts, const std::vector<Expr> &terms) {
  if (space_.isOfPairs)
    candidates_ = candidatesForPair(space_);
  else if (tactics_->pairs && space_.hasIndex())
    candidates_ = candidatesForElement(space_);
  else if (tactics_->harvests)
    candidates_ = candidatesFrom(space_, facts, terms);
  else if (tactics_->calculates)
    candidates_ = candidatesForLengths(space_);
}

bool Relation::admit(separation::Path &path, const Expr &premise, const std::vector<Expr> &terms,
                     std::mt19937 &random) {
  separation::Facts &facts = path.facts;
  auto instanceOf = [&](const Expr &formula) {
    return facts.normalise(substitute(formula, [&](ir::VarId id) {
      return std::optional(terms[llvm::find(space_.symbols, separation::symbol(indexOf(id))) - space_.symbols.begin()]);
    }));
  };
  Expr given = facts.normalise(premise);
  for (bool hasChanged = false;; hasChanged = true) {
    Expr breach = facts.breachOf(given, instanceOf(formula_));
    if (!facts.allows(breach))
      return hasChanged;
    if (formula_.isFalse())
      chooseCandidates(facts, terms);
    std::vector<Expr> observed = terms, tests;
    for (const Expr &candidate : candidates_)
      observed.push_back(tests.emplace_back(instanceOf(candidate)));
    observed.insert(observed.end(), {given, breach});
    std::vector<Expr> premises = facts.bearingOn(observed);
    smt::Result result = path.world->prover.solve(premises, breach);
    if (result == smt::Result::Unsatisfiable)
      return hasChanged;
    if (result == smt::Result::Unknown)
      path.alarm("a relation holds, which is too hard for the solver");

    addConjuncts(given, premises);
    Model model(path.world->prover, premises, observed);
    auto learn = [&] {
      std::size_t before = candidates_.size();
      for (std::size_t number = tests.size(); number-- > 0;) {
        if (model.valueOf(tests[number]) == 0) {
          tests.erase(tests.begin() + static_cast<std::ptrdiff_t>(number));
          candidates_.erase(candidates_.begin() + static_cast<std::ptrdiff_t>(number));
        }
      }
      return include(model.valuesOf(terms)) || candidates_.size() < before;
    };
    if (!learn())
      path.alarm("a relation holds that its points suggest");
    for (std::size_t tries = wanderingsPerDimension * terms.size(); tries > 0; --tries)
      if (model.wander(random))
        learn();
    describe();
  }
}

} // namespace unheap::shape
