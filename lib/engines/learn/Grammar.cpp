#include "Grammar.h"

#include "Conditions.h"
#include "Equations.h"

#include <llvm/ADT/STLExtras.h>

#include <algorithm>

namespace unheap::learn {
namespace {

using namespace ir;

/// The narrowness of an equality that singles out a case: null, a label, or the object that a variable points to.
constexpr Cost caseCost = 1;
constexpr Cost counterCost = 1;
constexpr Cost phaseCost = 2;
constexpr Cost historyCost = 3;
constexpr std::size_t mostConstants = 12;
constexpr std::size_t mostRemembered = 8;

bool hasElements(const Region &region) { return std::ranges::any_of(region.fields, &Field::perElement); }

/// The members of a set that are nearest to 0.
std::vector<Integer> smallest(const std::set<Integer> &values, std::size_t count) {
  std::vector<Integer> result(values.begin(), values.end());
  std::ranges::stable_sort(result, {}, [](Integer value) { return value < 0 ? -value : value; });
  result.resize(std::min(result.size(), count));
  return result;
}

/// Whether the two differ by the same amount in every snapshot. Without `other`, whether the first is constant.
bool movesWith(const std::vector<Snapshot> &snapshots, VarId id, std::optional<VarId> other) {
  auto gap = [&](const Snapshot &snapshot) {
    return snapshot.variables[id] - (other ? snapshot.variables[*other] : 0);
  };
  return std::ranges::all_of(snapshots, [&](const Snapshot &snapshot) { return gap(snapshot) == gap(snapshots[0]); });
}

} // namespace

Grammar::Grammar(const System &system, const Samples &samples, Breadth breadth)
    : system_(system), logic_(system.logic()), samples_(samples), breadth_(breadth), kinds_(logic_), slice_(system),
      copies_(system, slice_) {}

std::vector<std::vector<vc::Prophecy>> Grammar::quantifiers() const {
  const auto &regions = system_.program().regions;
  std::vector<std::vector<vc::Prophecy>> result{{}};
  std::vector<vc::FieldRef> fields;
  llvm::copy_if(logic_.fields(), std::back_inserter(fields), [&](vc::FieldRef field) {
    return slice_.contains(field) && (logic_.declaration(field).perElement || !system_.outline().isLone[field.region]);
  });
  for (RegionId region : regions.ids())
    if (std::ranges::find(fields, region, &vc::FieldRef::region) != fields.end())
      result.push_back({logic_.object(region, 0)});
  for (RegionId region : regions.ids())
    if (hasElements(regions[region]))
      result.push_back({logic_.object(region, 0), logic_.index(region)});
  if (!breadth_.pairs)
    return result;

  // Two objects matter together when both can point to the same third, or when one can point to the other's like.
  std::set<std::pair<RegionId, RegionId>> pairs;
  for (vc::FieldRef first : fields)
    for (vc::FieldRef second : fields)
      if (std::optional<RegionId> target = logic_.declaration(first).pointsTo;
          target && (target == logic_.declaration(second).pointsTo || target == second.region))
        pairs.insert(std::minmax(first.region, second.region));
  for (auto [first, second] : pairs)
    result.push_back({logic_.object(first, 0), logic_.object(second, first == second ? 1 : 0)});
  return result;
}

std::vector<Term> Grammar::variablesAt(std::size_t cut) const {
  const Program &program = system_.program();
  const std::vector<Snapshot> &snapshots = samples_.atCut[cut];
  std::vector<Term> terms;
  auto isCounter = [&](VarId id) {
    return std::ranges::find(program.regions, id, &Region::counter) != program.regions.end();
  };
  for (RegionId region : program.regions.ids())
    if (!system_.outline().isLone[region] || !copies_.isConstant(cut, program.regions[region].counter))
      terms.push_back({logic_.counter(region), counterCost});
  for (VarId id : system_.liveAt(cut))
    if (program.variables[id].type.sort == Sort::Int && !isCounter(id) && slice_.contains(id) &&
        !copies_.isCopy(cut, id, kinds_))
      terms.push_back({program.ref(id), 0});

  // The past is worth a term only where the runs show that the present does not tell it.
  std::size_t present = terms.size();
  auto remember = [&](VarId id, Cost cost) {
    auto isAlike = [&](const Term &term) { return movesWith(snapshots, id, term.expr.variable()); };
    if (terms.size() < present + mostRemembered && !movesWith(snapshots, id, std::nullopt) &&
        std::ranges::none_of(terms, isAlike))
      terms.push_back({program.ref(id), cost});
  };
  for (VarId id : system_.ghosts().phases)
    remember(id, phaseCost);
  if (breadth_.history) {
    for (VarId id : program.variables.ids())
      if (const Variable &variable = program.variables[id];
          variable.role == Role::User && variable.type.sort == Sort::Int && slice_.contains(id) &&
          (variable.frame == CallId{} || system_.pointOf(cut).kind == Landmark::Loop))
        remember(id, historyCost);
    for (VarId id : system_.ghosts().history)
      remember(id, historyCost);
  }
  return terms;
}

void Grammar::fill(Language &language, Examples &examples, std::size_t cut) const {
  std::vector<Term> bases = variablesAt(cut);
  addLoneFields(bases, cut);
  for (const vc::Prophecy &prophecy : language.prophecies())
    bases.push_back({prophecy.variable, 0});
  for (const Term &base : bases)
    language.addTerm(base.expr, base.cost);

  for (const Term &base : bases) {
    bool isProphecy = base.expr.isVariable() && logic_.isProphecy(base.expr.variable());
    bool goesDeep =
        !language.isOfPairs() && base.cost == 0 && (isProphecy || language.prophecies().empty() || breadth_.history);
    if (std::optional<RegionId> region = kinds_[kinds_.kindOf(base.expr)].region)
      addFields(language, base, *region, goesDeep ? 2 : 1);
  }
  for (RegionId region : system_.program().regions.ids()) {
    std::set<Integer> addresses = kinds_[kinds_.kindOf(logic_.counter(region))].constants;
    std::erase_if(addresses, [&](Integer address) { return address < 1 || system_.outline().isLone[region]; });
    for (Integer address : smallest(addresses, 3))
      addFields(language, {constant(address), 0}, region, 1);
  }
  addElements(language);

  for (std::size_t first = 0, count = language.terms().size(); first < count; ++first) {
    compareWithConstants(language, first);
    for (std::size_t second = 0; second < first; ++second)
      compare(language, first, second);
  }
  addConditions(language);
  addEquations(language, examples, [&](const Expr &term) {
    const Kind &kind = kinds_[kinds_.kindOf(term)];
    return kind.region ? breadth_.trustsOrder : kind.isNumeric;
  });
  language.sortLiterals();
}

/// The fields of a region's only object are as good as variables.
void Grammar::addLoneFields(std::vector<Term> &bases, std::size_t cut) const {
  std::set<RegionId> seen;
  auto add = [&](VarId address, Cost cost) {
    std::optional<RegionId> region = system_.program().variables[address].pointsTo;
    if (!region || !system_.outline().isLone[*region] || !seen.insert(*region).second)
      return;
    for (vc::FieldRef field : logic_.fields())
      if (field.region == region && slice_.contains(field) && !logic_.declaration(field).perElement &&
          (cost == 0 || !logic_.declaration(field).isGhost))
        bases.push_back({logic_.field(field, system_.program().ref(address)), cost});
  };
  for (const Term &base : std::vector(bases))
    if (base.cost == 0)
      add(base.expr.variable(), 0);
  const std::size_t present = bases.size();
  for (VarId address : breadth_.history ? system_.addressesOfVariables() : std::vector<VarId>())
    if (bases.size() < present + mostRemembered / 2 && copies_.isConstant(cut, address))
      add(address, historyCost);
}

void Grammar::addFields(Language &language, const Term &base, RegionId region, unsigned depth) const {
  for (FieldId id : system_.program().regions[region].fields.ids()) {
    const Field &field = logic_.declaration({region, id});
    if (field.perElement || !slice_.contains({region, id}))
      continue;
    // A fact about one object is less general than one about all, and a ghost is less telling than the program's data.
    bool isOfAny = base.expr.isVariable() && logic_.isProphecy(base.expr.variable());
    Term term{logic_.field({region, id}, base.expr),
              base.cost + (isOfAny ? 1 : 2) + (system_.ghosts().sites[region] == id ? 1 : 0)};
    language.addTerm(term.expr, term.cost);
    if (!field.pointsTo)
      continue;
    if (depth > 1)
      addFields(language, term, *field.pointsTo, depth - 1);
    else if (std::optional<FieldId> state = system_.program().regions[*field.pointsTo].state;
             state && slice_.contains({*field.pointsTo, *state}) && term.cost <= 2 &&
             (base.cost == 0 || !logic_.isField(base.expr)))
      language.addTerm(logic_.field({*field.pointsTo, *state}, term.expr), term.cost + 1);
  }
}

void Grammar::addElements(Language &language) const {
  const std::vector<Term> known = language.terms();
  for (vc::FieldRef field : logic_.fields()) {
    if (!logic_.declaration(field).perElement || !slice_.contains(field))
      continue;
    Expr anyIndex = logic_.index(field.region).variable;
    std::vector<Term> arrays, indices{{constant(0), 1}};
    for (const Term &term : known) {
      if (kinds_[kinds_.kindOf(term.expr)].region == field.region && term.cost <= 2)
        arrays.push_back(term);
      if (kinds_.kindOf(term.expr) == kinds_.kindOf(anyIndex) && term.cost <= 2) {
        indices.push_back(term);
        indices.push_back({term.expr - constant(1), term.cost + 1});
      }
    }
    for (const Term &array : arrays) {
      for (const Term &index : indices) {
        Term element{logic_.field(field, array.expr, index.expr), array.cost + index.cost + 1};
        language.addTerm(element.expr, element.cost);
        if (std::optional<RegionId> target = logic_.declaration(field).pointsTo; target && element.cost == 1)
          addFields(language, element, *target, 1);
      }
    }
  }
}

void Grammar::compareWithConstants(Language &language, std::size_t term) const {
  const Kind &kind = kinds_[kinds_.kindOf(language.terms()[term].expr)];
  Cost cost = literalCost + language.terms()[term].cost;
  Form form{{{term, 1}}};
  std::set<Integer> constants = kind.constants, moduli = kind.moduli;
  constants.insert(0);
  if (kind.region) {
    language.addComparison(form, Relation::AtMost, 0, cost);
    constants.insert(1);
    if (breadth_.trustsOrder)
      constants.insert(2);
  }
  if (kind.region ? breadth_.trustsOrder : kind.isNumeric) {
    constants.insert(1);
    moduli.insert(2);
  }
  for (Integer value : smallest(constants, mostConstants)) {
    Cost rarity = value == 0 || kind.constants.contains(value) ? 0 : 1;
    language.addComparison(form, Relation::Equal, value, cost + rarity,
                           (kind.region ? value == 0 : !kind.isNumeric) ? caseCost : narrownessCost);
    for (Relation relation : {Relation::AtMost, Relation::AtLeast})
      language.addComparison(form, relation, value, cost + rarity + (kind.isNumeric && !kind.region ? 0 : 1));
  }
  for (Integer modulus : smallest(moduli, 3))
    for (Integer rest = 0; rest < (modulus > 2 && modulus <= 8 ? modulus : 1); ++rest)
      language.addComparison({form.summands, static_cast<std::int64_t>(modulus)}, Relation::Equal, rest, cost + 2, 0);
}

void Grammar::compare(Language &language, std::size_t first, std::size_t second) const {
  const Term &left = language.terms()[first], &right = language.terms()[second];
  if (kinds_.kindOf(left.expr) != kinds_.kindOf(right.expr))
    return;
  const Kind &kind = kinds_[kinds_.kindOf(left.expr)];
  Cost cost = literalCost + left.cost + right.cost;
  Form difference{{{first, 1}, {second, -1}}};
  language.addComparison(difference, Relation::Equal, 0, cost + (kind.region || kind.isNumeric ? 0 : 1),
                         left.cost + right.cost == 0 || (kind.region && !breadth_.trustsOrder) ? caseCost
                                                                                               : narrownessCost);
  if (!kind.region && !kind.isNumeric)
    return;

  for (Relation relation : {Relation::AtMost, Relation::AtLeast})
    language.addComparison(difference, relation, 0, cost + orderCost(kind));
  std::set<Integer> offsets = kind.offsets;
  offsets.insert(1);
  offsets.erase(0);
  for (Integer offset : smallest(offsets, 3)) {
    for (int sign : {1, -1}) {
      language.addComparison(difference, Relation::Equal, sign * offset, cost + std::max(orderCost(kind), Cost{1}));
      language.addComparison(difference, sign > 0 ? Relation::AtMost : Relation::AtLeast, sign * offset,
                             cost + 2 + std::max(orderCost(kind), Cost{1}));
    }
  }
  if (kind.region && breadth_.trustsOrder && left.cost + right.cost <= phaseCost)
    language.addComparison({difference.summands, 2}, Relation::Equal, 0, cost + 3, 0);
}

} // namespace unheap::learn
