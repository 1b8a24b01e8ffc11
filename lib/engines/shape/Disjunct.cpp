#include "Disjunct.h"

namespace unheap::shape {

Disjunct::Disjunct(const Sketch &sketch, Leaves leaves, bool isEntry, const Knowledge &knowledge)
    : state(sketch.skeleton), knowledge_(knowledge), leaves_(std::move(leaves)),
      space_{.thresholds = &knowledge.flags.thresholds()} {
  for (auto [number, quantity] : llvm::enumerate(sketch.quantities))
    space_.add(symbol(number), quantity);
  std::map<std::uint32_t, Value> roots;
  for (const auto &[place, instance] : leaves_) {
    auto root = static_cast<Address>(state.addresses++);
    space_.add(symbol(state.symbols++), Quantity::Size);
    state.shape.structures.push_back({instance, root, space_.symbols.back()});
    roots[place] = Value::at(root);
  }
  forEachValue(state.shape, [&](Value &value) {
    if (value.kind == Value::Number && value.base != 0)
      value = roots.contains(value.base) ? roots[value.base] : Value::null();
  });
  for (Instance *part : state.parts())
    part->refinement = std::make_shared<const Refinement>(Refinement{.isOrdered = knowledge.tactics.orders});
  // With these, the exit can speak of the integers at the entry.
  if (isEntry && knowledge.tactics.relatesNodes)
    for (const Expr &term : space_.symbols)
      state.shape.ghosts.push_back(Value::integer(term));
  relation_.emplace(space_, knowledge.tactics);
  state.formula = relation_->formula();
}

std::optional<Disjunct::Leaves> Disjunct::joinLeaves(const Sketch &sketch) const {
  Leaves joined = leaves_;
  for (const auto &[place, leaf] : sketch.leaves) {
    const Instance &known = joined.try_emplace(place, leaf.instance).first->second;
    if (known.predicate != leaf.instance.predicate || known.arguments != leaf.instance.arguments)
      return std::nullopt;
  }
  return joined;
}

std::vector<Hints> Disjunct::hintsFor(const Sketch &sketch) const {
  std::vector<Hints> hints = sketch.structureHints;
  for (std::uint32_t place : llvm::make_first_range(leaves_))
    hints.push_back(sketch.leaves.contains(place) ? sketch.leaves.at(place).hints : Hints{EmptyHint});
  llvm::append_range(hints, sketch.arrayHints);
  return hints;
}

void Disjunct::addSymbolsOf(CaseId id, std::uint32_t first, Space &space) const {
  const Case &form = knowledge_.grammar.definitions().cases[id];
  std::size_t branches = llvm::count_if(llvm::seq(form.children.size()), [&](std::size_t slot) { return form.continuesIn(slot); });
  for (std::uint32_t number = 0; number < form.symbols; ++number) {
    if (form.continuesIn(number) && (branches == 1 || !knowledge_.tactics.partitions))
      continue;
    auto cell = std::ranges::find(form.block.pieces, Value::integer(symbol(number)), &Piece::value);
    bool isFlag = cell != form.block.pieces.end() && knowledge_.flags.isFlag(cell->start.value(), cell->type);
    space.add(symbol(first + number), number < form.children.size() ? Quantity::Size : isFlag ? Quantity::Flag : Quantity::Number);
  }
}

Space Disjunct::spaceFor(const Obligation &obligation) const {
  const Definitions &definitions = knowledge_.grammar.definitions();
  bool isElement = definitions.predicates[definitions.cases[obligation.node].predicate].stride > 0;
  bool isRelated = isElement || knowledge_.tactics.relatesNodes;
  Space space = !obligation.slot && isRelated ? space_ : Space{.thresholds = space_.thresholds};
  if (obligation.slot && (isRelated || definitions.cases[obligation.slot->holder].continuesIn(obligation.slot->number)))
    addSymbolsOf(obligation.slot->holder, firstHolderSymbol, space);
  // The array of a listed block becomes a nested one when that is folded, and the other way round.
  if (obligation.slot && !isElement && knowledge_.tactics.harvests)
    for (auto [term, quantity] : llvm::zip(space_.symbols, space_.quantities))
      space.add(term, quantity);
  space.firstOwn = space.size();
  if (isElement)
    space.add(symbol(indexSymbol), Quantity::Index);
  addSymbolsOf(obligation.node, firstNodeSymbol, space);
  return space;
}

bool Disjunct::admit(Relation &relation, Match &match, const Obligation *obligation, std::mt19937 &random) {
  std::vector<Expr> terms;
  for (const Expr &dimension : relation.space().symbols)
    terms.push_back(instantiate(dimension, match, obligation));
  return relation.admit(match.rest, obligation != nullptr ? obligation->premise : ir::boolean(true), terms, random);
}

bool Disjunct::admit(Match &match, std::mt19937 &random) {
  bool hasChanged = admit(*relation_, match, nullptr, random);
  state.formula = relation_->formula();
  for (const Obligation &obligation : match.obligations) {
    Key key{obligation.part, obligation.slot, obligation.node};
    auto known = nodes_.find(key);
    if (known == nodes_.end())
      known = nodes_.try_emplace(key, spaceFor(obligation), knowledge_.tactics).first;
    if (!admit(known->second, match, &obligation, random))
      continue;
    hasChanged = true;
    Instance &part = *state.parts()[obligation.part];
    Refinement refinement = *part.refinement;
    (obligation.slot ? refinement.inner[*obligation.slot] : refinement.own)[obligation.node] = known->second.formula();
    part.refinement = std::make_shared<const Refinement>(std::move(refinement));
  }
  return hasChanged;
}

} // namespace unheap::shape
