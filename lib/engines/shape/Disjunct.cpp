#include "Disjunct.h"

namespace unheap::shape {

Disjunct::Disjunct(const Sketch &sketch, Leaves leaves, bool isEntry, const Knowledge &knowledge)
    : state(sketch.skeleton), knowledge_(knowledge), leaves_(std::move(leaves)),
      space_{.mixesUnits = knowledge.tactics.relatesNodes,
             .smallestDifference = knowledge.tactics.keepsMargins ? -2 : -1,
             .largestDifference = knowledge.tactics.relatesNodes ? 1 : 0} {
  for (auto [number, quantity] : llvm::enumerate(sketch.quantities))
    space_.add(symbol(number), quantity);
  std::map<std::uint32_t, Value> roots;
  for (const auto &[place, instance] : leaves_) {
    auto root = static_cast<Address>(state.addresses++);
    space_.add(symbol(state.symbols++), knowledge.sizeOf(instance.predicate));
    state.shape.structures.push_back({instance, root, space_.symbols.back()});
    roots[place] = Value::at(root);
  }
  forEachValue(state.shape, [&](Value &value) {
    if (value.kind == Value::Number && value.base != 0)
      value = roots.contains(value.base) ? roots[value.base] : Value::null();
  });
  for (Instance *part : state.parts()) {
    bool isPaired = knowledge.tactics.pairs && knowledge.grammar.definitions().predicates[part->predicate].stride > 1;
    part->refinement = std::make_shared<const Refinement>(
        Refinement{.isOrdered = knowledge.tactics.orders, .family = isPaired ? 1U : 0U});
  }
  // With these, the exit can speak of the integers at the entry.
  if (isEntry && knowledge.tactics.relatesNodes)
    for (const Expr &term : space_.symbols)
      state.shape.ghosts.push_back(Value::integer(term));
  if (knowledge.tactics.calculates)
    space_.addDivisions(knowledge.tactics.keepsMargins);
  relation_.emplace(space_, knowledge.tactics);
  state.formula = relation_->formula();
}

std::optional<Disjunct::Leaves> joinLeaves(Disjunct::Leaves leaves, const Sketch &sketch) {
  for (const auto &[place, leaf] : sketch.leaves) {
    const Instance &known = leaves.try_emplace(place, leaf.instance).first->second;
    if (known.predicate != leaf.instance.predicate || known.arguments != leaf.instance.arguments)
      return std::nullopt;
  }
  return leaves;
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
  bool mindsPresence = knowledge_.tactics.partitions || knowledge_.kinds[kindOf(form.block)].hasOtherCells ||
                       knowledge_.grammar.withSentinel.contains(kindOf(form.block));
  for (std::uint32_t number = 0; number < form.symbols; ++number) {
    if (form.continuesIn(number)) {
      if (mindsPresence)
        space.add(symbol(first + number), {Quantity::Presence});
      continue;
    }
    Quantity quantity{number < form.children.size() ? Quantity::Size : Quantity::Offset};
    for (const Piece &cell : form.block.pieces)
      if (cell.kind == Piece::Cell && cell.start.isConstant() && cell.value.kind != Value::Pointer &&
          cell.value.term == symbol(number))
        quantity = cell.type.isPointer() ? (knowledge_.isCoarse(kindOf(form.block)) ? knowledge_.units.unrelated()
                                                                                    : knowledge_.units.unknown())
                                         : knowledge_.ofMember(kindOf(form.block), cell.start.value(), cell.type);
    if (quantity == Quantity::Offset)
      quantity.thresholds = knowledge_.grammar.limitsOnIndices(kindOf(form.block));
    space.add(symbol(first + number),
              quantity.unit != 0 ? knowledge_.inNodeOf(kindOf(form.block), quantity) : quantity);
  }
}

Space Disjunct::spaceForPair(CaseId id) const {
  Space space = space_;
  space.firstOwn = space.size();
  space.isOfPairs = true;
  space.add(symbol(indexSymbol), {Quantity::Index});
  addSymbolsOf(id, firstNodeSymbol, space);
  addSymbolsOf(id, firstHolderSymbol, space);
  space.add(symbol(firstHolderSymbol + knowledge_.grammar.definitions().cases[id].symbols), {Quantity::Index});
  return space;
}

Space Disjunct::spaceFor(const Obligation &obligation) const {
  const Definitions &definitions = knowledge_.grammar.definitions();
  const Predicate &predicate = definitions.predicates[definitions.cases[obligation.node].predicate];
  bool isElement = predicate.stride > 0;
  if (obligation.slot && obligation.slot->number == pairSlot)
    return spaceForPair(obligation.node);
  bool isRelated = isElement || knowledge_.tactics.relatesNodes;
  Space space = !obligation.slot && isRelated ? space_ : Space{};
  if (obligation.slot && (isRelated || definitions.cases[obligation.slot->holder].continuesIn(obligation.slot->number)))
    addSymbolsOf(obligation.slot->holder, firstHolderSymbol, space);
  if (obligation.slot &&
      (isElement ? knowledge_.tactics.keepsNestedContents() && predicate.stride > 1 : knowledge_.tactics.harvests))
    for (auto [term, quantity] : llvm::zip(space_.symbols, space_.quantities))
      space.add(term, quantity);
  space.firstOwn = space.size();
  space.smallestDifference = isElement ? space_.smallestDifference : -1;
  space.largestDifference = 0;
  space.mixesUnits = false;
  if (isElement)
    space.add(symbol(indexSymbol), {Quantity::Index});
  if (predicate.isPool)
    space.add(symbol(indexSymbol), {});
  addSymbolsOf(obligation.node, firstNodeSymbol, space);
  if (knowledge_.tactics.calculates)
    space.addDivisions(knowledge_.tactics.keepsMargins);
  return space;
}

bool Disjunct::admit(Relation &relation, Match &match, const Obligation *obligation, std::mt19937 &random) {
  std::vector<Expr> terms;
  for (const Expr &dimension : relation.space().symbols)
    terms.push_back(instantiate(dimension, match, obligation));
  return relation.admit(match.rest, obligation != nullptr ? obligation->premise : ir::boolean(true), terms, random);
}

/// The bytes around a terminator are elements only so that the hints can say where it lies.
bool Disjunct::isMerePadding(CaseId id) const {
  const Definitions &definitions = knowledge_.grammar.definitions();
  return !knowledge_.tactics.keepsContents && definitions.predicates[definitions.cases[id].predicate].stride == 1;
}

void Disjunct::publish(const Key &key, const Expr &formula) {
  const auto &[number, slot, node] = key;
  Instance &part = *state.parts()[number];
  Refinement refinement = *part.refinement;
  (slot ? refinement.inner[*slot] : refinement.own)[node] = formula;
  part.refinement = std::make_shared<const Refinement>(std::move(refinement));
}

bool Disjunct::admit(Match &match, std::mt19937 &random) {
  bool hasChanged = admit(*relation_, match, nullptr, random);
  if (relation_->formula().isFalse()) // The path turns out to be impossible.
    return false;
  state.formula = relation_->formula();
  for (auto &[key, relation] : nodes_)
    if (hasChanged && relation.follow(*relation_))
      publish(key, relation.formula());
  for (const Obligation &obligation : match.obligations) {
    Key key{obligation.part, obligation.slot, obligation.node};
    if (isMerePadding(obligation.node)) {
      if (padding_.insert(key).second) {
        hasChanged = true;
        publish(key, ir::boolean(true));
      }
      continue;
    }
    auto known = nodes_.find(key);
    if (known == nodes_.end()) {
      known = nodes_.try_emplace(key, spaceFor(obligation), knowledge_.tactics).first;
      known->second.follow(*relation_);
    }
    if (admit(known->second, match, &obligation, random)) {
      hasChanged = true;
      publish(key, known->second.formula());
    }
  }
  return hasChanged;
}

} // namespace unheap::shape
