#include "WorklistFacts.h"

#include "StockFacts.h"

namespace unheap::learn {
namespace {

using namespace ir;

/// Each fact is a cube, and so says what never happens.
class WorklistWriter {
public:
  WorklistWriter(const System &system, const Kinds &kinds, const Language &language, vc::FieldRef owner)
      : system_(system), logic_(system.logic()), kinds_(kinds), language_(language), owner_(owner),
        entries_(*logic_.declaration(owner).pointsTo) {}

  void addTo(std::vector<Cube> &facts) const {
    const std::vector<vc::Prophecy> &prophecies = language_.prophecies();
    if (prophecies.empty())
      addRoots(facts);
    else if (prophecies.size() == 1 && prophecies[0].region == owner_.region)
      addVisited(facts, prophecies[0].variable);
    else if (prophecies.front().region == entries_ && prophecies.back().region == entries_)
      addStack(facts, prophecies.front().variable, prophecies.back().variable);
  }

private:
  using Position = std::optional<std::size_t>;

  Position is(const Expr &term, Relation relation, Integer bound) const {
    return language_.find({{term, 1}}, relation, bound);
  }
  Position differenceIs(const Expr &left, const Expr &right, Relation relation, Integer bound) const {
    return language_.find({{left, 1}, {right, -1}}, relation, bound);
  }
  Position hasNoEntry(const Expr &object) const { return is(logic_.field(owner_, object), Relation::AtMost, 0); }

  std::vector<Expr> linksFrom(RegionId region, const Expr &object, RegionId target) const {
    std::vector<Expr> links;
    for (const Place &link : linkTargets(logic_, region, object))
      if (link.region == target)
        links.push_back(link.address);
    return links;
  }

  std::vector<Expr> variablesInto(RegionId region) const {
    std::vector<Expr> variables;
    for (const Term &term : language_.terms())
      if (term.cost == 0 && logic_.propheciesIn(term.expr).empty() && kinds_[kinds_.kindOf(term.expr)].region == region)
        variables.push_back(term.expr);
    return variables;
  }

  void addRoots(std::vector<Cube> &facts) const {
    for (const Expr &root : variablesInto(owner_.region))
      offer(facts, {}, {hasNoEntry(root)});
  }

  void addVisited(std::vector<Cube> &facts, const Expr &object) const {
    const Expr entry = logic_.field(owner_, object);
    const Position isDone =
        is(logic_.field({entries_, *system_.program().regions[entries_].state}, entry), Relation::Equal, 0);
    for (const Expr &held : linksFrom(entries_, entry, owner_.region))
      offer(facts, {}, {differenceIs(held, object, Relation::Unequal, 0)});
    for (const Expr &successor : linksFrom(owner_.region, object, owner_.region))
      offer(facts, {}, {isDone, hasNoEntry(successor)});
    for (vc::FieldRef field : logic_.fields()) {
      const Field &datum = logic_.declaration(field);
      if (field.region != owner_.region || datum.pointsTo || datum.isGhost || datum.perElement)
        continue;
      const Expr value = logic_.field(field, object);
      for (Integer mark : kinds_[kinds_.kindOf(value)].constants)
        offer(facts, {}, {isDone, is(value, Relation::Unequal, mark)});
    }
  }

  /// The live entries are all on the stack, because it holds them in the order of their allocation.
  void addStack(std::vector<Cube> &facts, const Expr &entry, const Expr &other) const {
    const Cube alive = usualPremise(system_, language_);
    for (const Expr &below : linksFrom(entries_, entry, entries_)) {
      if (language_.isOfPairs())
        offer(facts, alive,
              {differenceIs(other, entry, Relation::AtMost, 0), differenceIs(below, other, Relation::AtMost, -1)});
      else
        offer(facts, alive, {differenceIs(below, entry, Relation::AtLeast, 0)});
    }
    if (language_.isOfPairs() || alive.empty())
      return;
    facts.push_back(alive);
    for (const Expr &top : variablesInto(entries_))
      offer(facts, alive, {differenceIs(entry, top, Relation::AtLeast, 1)});
  }

  const System &system_;
  const vc::Logic &logic_;
  const Kinds &kinds_;
  const Language &language_;
  vc::FieldRef owner_;
  RegionId entries_;
};

} // namespace

std::vector<Cube> worklistFacts(const System &system, const Kinds &kinds, const Language &language) {
  std::vector<Cube> facts;
  if (!language.prophecies().empty() && language.prophecies().back().isIndex)
    return facts;
  for (vc::FieldRef field : system.logic().fields())
    if (const Field &owner = system.logic().declaration(field); owner.isGhost && owner.pointsTo &&
                                                                owner.pointsTo != field.region &&
                                                                system.program().regions[*owner.pointsTo].state)
      WorklistWriter(system, kinds, language, field).addTo(facts);
  return facts;
}

} // namespace unheap::learn
