#include "Language.h"

#include <algorithm>
#include <utility>

namespace unheap::learn {
namespace {

using namespace ir;

/// Gives equal comparisons one spelling: terms in order, and the first coefficient positive.
void normalise(Form &form, Relation &relation, Integer &bound) {
  std::ranges::sort(form.summands);
  if (form.summands.front().coefficient > 0)
    return;
  for (Form::Summand &summand : form.summands)
    summand.coefficient = -summand.coefficient;
  bound = form.modulus == 0 ? -bound : applyOperation(Op::Mod, {}, -bound, form.modulus);
  if (relation == Relation::AtMost || relation == Relation::AtLeast)
    relation = relation == Relation::AtMost ? Relation::AtLeast : Relation::AtMost;
}

} // namespace

std::size_t Language::addTerm(const Expr &expr, Cost cost) {
  auto [entry, isNew] = termPositions_.try_emplace(expr, terms_.size());
  if (isNew)
    terms_.push_back({expr, cost});
  return entry->second;
}

void Language::addComparison(Form form, Relation relation, Integer bound, Cost cost, Cost narrowness) {
  normalise(form, relation, bound);
  auto [entry, isNew] = formPositions_.try_emplace(form, forms_.size());
  if (isNew) {
    forms_.push_back(std::move(form));
    literalsOfForm_.emplace_back();
  }
  auto add = [&, position = entry->second](Relation added, Integer limit, Cost price) {
    for (std::size_t known : literalsOfForm_[position]) {
      if (literals_[known].relation == added && literals_[known].bound == limit) {
        literals_[known].cost = std::min(literals_[known].cost, price);
        return;
      }
    }
    literalsOfForm_[position].push_back(literals_.size());
    literals_.push_back({position, added, limit, price});
  };
  if (relation == Relation::Equal || relation == Relation::Unequal) {
    add(Relation::Unequal, bound, cost);
    add(Relation::Equal, bound, cost + narrowness);
  } else {
    add(Relation::AtMost, relation == Relation::AtMost ? bound : bound - 1, cost);
    add(Relation::AtLeast, relation == Relation::AtMost ? bound + 1 : bound, cost);
  }
}

void Language::sortLiterals() {
  // Among equals, the weaker literal makes the stronger clause.
  auto rank = [](const Literal &literal) {
    return std::pair(literal.cost, literal.relation == Relation::Unequal ? 0
                                   : literal.relation == Relation::Equal ? 2
                                                                         : 1);
  };
  std::ranges::stable_sort(literals_, {}, rank);
  literalsOfForm_.assign(forms_.size(), {});
  for (std::size_t position = 0; position < literals_.size(); ++position)
    literalsOfForm_[literals_[position].form].push_back(position);
}

std::vector<Value> Language::termValuesAt(const Point &point) const {
  std::vector<Value> values;
  values.reserve(terms_.size());
  for (const Term &term : terms_)
    values.push_back(evaluate(logic_, term.expr, point));
  return values;
}

bool Language::holds(const Cube &cube, const std::vector<Value> &termValues) const {
  return std::ranges::all_of(cube, [&](std::size_t position) {
    const Literal &literal = literals_[position];
    return literal.holdsOf(forms_[literal.form].evaluate([&](std::size_t term) -> auto & { return termValues[term]; }));
  });
}

std::optional<std::size_t> Language::find(const std::vector<std::pair<Expr, std::int64_t>> &sum, Relation relation,
                                          Integer bound, std::int64_t modulus) const {
  Form form{.modulus = modulus};
  for (const auto &[expr, coefficient] : sum) {
    auto term = termPositions_.find(expr);
    if (term == termPositions_.end())
      return std::nullopt;
    form.summands.push_back({term->second, coefficient});
  }
  normalise(form, relation, bound);
  if (auto known = formPositions_.find(form); known != formPositions_.end())
    for (std::size_t position : literalsOfForm_[known->second])
      if (literals_[position].relation == relation && literals_[position].bound == bound)
        return position;
  return std::nullopt;
}

std::optional<Cube> Language::translate(const Language &other, const Cube &cube) const {
  Cube result;
  for (std::size_t position : cube) {
    const Literal &literal = other.literals_[position];
    const Form &form = other.forms_[literal.form];
    std::vector<std::pair<Expr, std::int64_t>> sum;
    sum.reserve(form.summands.size());
    for (const auto &[term, coefficient] : form.summands)
      sum.emplace_back(other.terms_[term].expr, coefficient);
    std::optional<std::size_t> same = find(sum, literal.relation, literal.bound, form.modulus);
    if (!same)
      return std::nullopt;
    result.push_back(*same);
  }
  return result;
}

Cost Language::costOf(const Cube &cube) const {
  Cost cost = 0;
  for (std::size_t position : cube)
    cost += literals_[position].cost;
  return cost;
}

Expr Language::clauseOf(const Cube &cube) const {
  std::vector<Expr> cases;
  auto addCase = [&](const Expr &condition) {
    if (std::ranges::find(cases, condition) == cases.end())
      cases.push_back(condition);
  };
  for (std::size_t position : cube)
    for (const Form::Summand &summand : forms_[literals_[position].form].summands)
      forEachNode(terms_[summand.term].expr, [&](const Expr &node) {
        if (logic_.isField(node) && !(node.operand(0).isVariable() && logic_.isProphecy(node.operand(0).variable())))
          addCase(lessEqual(node.operand(0), constant(0)));
      });
  for (std::size_t position : cube)
    addCase(negationOf(literals_[position]));
  return anyOf(cases);
}

Expr Language::negationOf(const Literal &literal) const {
  const Form &form = forms_[literal.form];
  // The last term is the most specific, as in `g->next == g + 1`, and reads best alone on the left.
  std::int64_t sign = form.modulus == 0 && form.summands.back().coefficient < 0 ? -1 : 1;
  Expr left = constant(0), right = constant(0);
  for (const auto &[term, coefficient] : form.summands) {
    Expr &side = sign * coefficient > 0 ? left : right;
    side = side + terms_[term].expr * constant(std::abs(coefficient));
  }
  if (form.modulus != 0)
    left = modulo(left - std::exchange(right, constant(0)), constant(form.modulus));
  Integer bound = sign * literal.bound;
  if (literal.relation == Relation::Equal || literal.relation == Relation::Unequal) {
    Expr isEqual = equal(left, right + constant(bound));
    return literal.relation == Relation::Equal ? !isEqual : isEqual;
  }
  if ((literal.relation == Relation::AtMost) == (sign > 0))
    return bound == -1 ? !less(left, right) : !lessEqual(left, right + constant(bound));
  return bound == 1 ? lessEqual(left, right) : less(left, right + constant(bound));
}

} // namespace unheap::learn
