#include "StockFacts.h"

namespace unheap::learn {
namespace {

using namespace ir;

/// For each place that allocates in the region, the literal that relates the object's site to it.
std::vector<std::size_t> siteLiterals(const System &system, const Kinds &kinds, const Language &language,
                                      const Place &object, Relation relation) {
  std::vector<std::size_t> literals;
  if (std::optional<FieldId> site = system.ghosts().sites[object.region]) {
    Expr origin = system.logic().field({object.region, *site}, object.address);
    for (Integer number : kinds[kinds.kindOf(origin)].constants)
      if (std::optional<std::size_t> literal = language.find({{origin, 1}}, relation, number))
        literals.push_back(*literal);
  }
  return literals;
}

} // namespace

void offer(std::vector<Cube> &facts, Cube premise, std::initializer_list<std::optional<std::size_t>> literals) {
  for (const std::optional<std::size_t> &literal : literals) {
    if (!literal)
      return;
    premise.push_back(*literal);
  }
  facts.push_back(std::move(premise));
}

std::vector<Place> linkTargets(const vc::Logic &logic, RegionId region, const Expr &object) {
  std::vector<Place> targets;
  for (vc::FieldRef field : logic.fields())
    if (const Field &link = logic.declaration(field);
        field.region == region && link.pointsTo && !link.isGhost && !link.perElement)
      targets.push_back({*link.pointsTo, logic.field(field, object)});
  return targets;
}

std::vector<Cube> typingFacts(const System &system, const Kinds &kinds, const Language &language) {
  const vc::Logic &logic = system.logic();
  const std::vector<vc::Prophecy> &prophecies = language.prophecies();
  std::vector<Cube> facts;
  if (prophecies.size() > 1)
    return facts;
  for (const Term &term : language.terms()) {
    std::optional<RegionId> region = kinds[kinds.kindOf(term.expr)].region;
    bool isLinkOfAny =
        logic.isField(term.expr) && !prophecies.empty() && term.expr.operand(0) == prophecies[0].variable;
    if (!region || !(prophecies.empty() ? term.cost == 0 : isLinkOfAny))
      continue;
    offer(facts, {}, {language.find({{term.expr, 1}, {logic.counter(*region), -1}}, Relation::AtLeast, 1)});
    offer(facts, {}, {language.find({{term.expr, 1}}, Relation::AtMost, -1)});
    const auto otherOrigins = siteLiterals(system, kinds, language, {*region, term.expr}, Relation::Unequal);
    for (std::size_t otherOrigin : otherOrigins)
      facts.push_back({otherOrigin});
    if (!isLinkOfAny)
      continue;

    // Where casts or pointers to fields put several types in one region, only the site tells what a field holds.
    const Place any{prophecies[0].region, prophecies[0].variable};
    for (std::size_t site : siteLiterals(system, kinds, language, any, Relation::Equal)) {
      offer(facts, {site}, {language.find({{term.expr, 1}}, Relation::AtMost, 0)});
      for (std::size_t otherOrigin : otherOrigins)
        facts.push_back({site, otherOrigin});
    }
  }
  return facts;
}

std::vector<Cube> forestFacts(const System &system, const Language &language) {
  const vc::Logic &logic = system.logic();
  const std::vector<vc::Prophecy> &prophecies = language.prophecies();
  std::vector<Cube> facts;
  if (prophecies.empty() || prophecies.back().isIndex)
    return facts;
  const Cube premise = usualPremise(system, language);
  const std::vector<Place> firsts = linkTargets(logic, prophecies.front().region, prophecies.front().variable);
  const std::vector<Place> seconds = linkTargets(logic, prophecies.back().region, prophecies.back().variable);
  const bool isSymmetric = prophecies.front().region == prophecies.back().region;
  for (std::size_t first = 0; first < firsts.size(); ++first) {
    const Place &target = firsts[first];
    auto offerDistinctFrom = [&](const Expr &other) {
      offer(facts, premise,
            {language.find({{target.address, 1}}, Relation::Unequal, 0),
             language.find({{target.address, 1}, {other, -1}}, Relation::Equal, 0)});
    };
    for (std::size_t second = isSymmetric ? first : 0; second < seconds.size(); ++second)
      if (seconds[second].address != target.address)
        offerDistinctFrom(seconds[second].address);
    if (language.isOfPairs())
      continue;
    if (std::optional<FieldId> state = system.program().regions[target.region].state)
      offer(facts, premise,
            {language.find({{logic.field({target.region, *state}, target.address), 1}}, Relation::Equal, 0)});
    for (const Term &term : language.terms())
      if (term.cost == 0 && logic.propheciesIn(term.expr).empty())
        offerDistinctFrom(term.expr);
  }
  return facts;
}

Cube usualPremise(const System &system, const Language &language) {
  std::vector<std::optional<std::size_t>> literals;
  const std::vector<vc::Prophecy> &prophecies = language.prophecies();
  for (const vc::Prophecy &prophecy : prophecies)
    if (std::optional<FieldId> state = system.program().regions[prophecy.region].state; state && !prophecy.isIndex)
      literals.push_back(language.find({{system.logic().field({prophecy.region, *state}, prophecy.variable), 1}},
                                       Relation::Unequal, 0));
  if (language.isOfPairs())
    literals.push_back(
        language.find({{prophecies[0].variable, 1}, {prophecies[1].variable, -1}}, Relation::Unequal, 0));
  Cube premise;
  for (const std::optional<std::size_t> &literal : literals)
    if (literal)
      premise.push_back(*literal);
  return premise;
}

} // namespace unheap::learn
