// Taking a node out of a structure or an array. These rules hold for any predicate.
#include "unheap/kernel/separation/Contents.h"

namespace unheap::separation {
namespace {

/// What holds of the nodes in a slot of a node with these integers.
std::shared_ptr<const Refinement> refinementIn(const std::shared_ptr<const Refinement> &outer, Slot slot,
                                               bool continues, llvm::ArrayRef<Expr> holder) {
  if (continues && !outer->isOrdered)
    return outer;
  Refinement refinement{.inner = outer->inner, .isOrdered = outer->isOrdered};
  if (auto nodes = outer->inner.find(slot); nodes != outer->inner.end()) {
    for (const auto &[id, formula] : nodes->second) {
      auto inherited = outer->own.find(id);
      if (continues && inherited == outer->own.end())
        continue;
      Expr own = instantiate(formula, std::nullopt, holder);
      refinement.own[id] = continues ? inherited->second && own : own;
    }
  }
  return std::make_shared<const Refinement>(std::move(refinement));
}

/// What holds of the nodes of a segment that come before its last. In a list, they are all its ancestors.
std::shared_ptr<const Refinement> refinementBefore(const Definitions &definitions,
                                                   const std::shared_ptr<const Refinement> &whole, CaseId last,
                                                   llvm::ArrayRef<Expr> terms) {
  if (!whole->isOrdered)
    return whole;
  Refinement refinement = *whole;
  for (auto &[id, formula] : refinement.own) {
    const Case &form = definitions.cases[id];
    std::vector<Expr> choices, holder;
    for (std::uint32_t number = 0; number < form.symbols; ++number)
      holder.push_back(symbol(firstNodeSymbol + number));
    for (std::uint32_t slot = 0; slot < form.children.size(); ++slot) {
      auto below = whole->inner.find({id, slot});
      if (form.continuesIn(slot))
        choices.push_back(below != whole->inner.end() && below->second.contains(last)
                              ? instantiate(below->second.at(last), terms, holder)
                              : ir::boolean(false));
    }
    if (choices.size() != 1)
      return whole;
    formula = formula && choices.front();
  }
  return std::make_shared<const Refinement>(std::move(refinement));
}

/// Tells the elements that stay folded how they relate to one that has been taken out of their array.
void relateToFamily(Path &path, const Refinement &array, CaseId id, const std::vector<Expr> &terms, const Expr &index) {
  if (array.family == 0)
    return;
  std::vector<Expr> other;
  other.reserve(terms.size());
  for (std::uint32_t number = 0; number < terms.size(); ++number)
    other.push_back(symbol(firstNodeSymbol + number));
  Expr relation = array.relate(id, terms, index, other, symbol(indexSymbol)) &&
                  array.relate(id, other, symbol(indexSymbol), terms, index);
  for (Block &block : path.blocks) {
    for (Piece &piece : block.pieces) {
      if (piece.kind != Piece::Elements || piece.elements.refinement->family != array.family)
        continue;
      Refinement refinement = *piece.elements.refinement;
      refinement.own.at(id) = refinement.own.at(id) && relation;
      piece.elements.refinement = std::make_shared<const Refinement>(std::move(refinement));
    }
  }
}

void resolveCounted(Path path, llvm::ArrayRef<Value> pointers);

/// A copy of a path in which one node has one case.
class Unfolding {
public:
  Unfolding(const Path &original, const Instance &instance, CaseId id)
      : path(original), instance_(instance), id_(id), case_(original.world->definitions.cases[id]),
        renaming_(path, case_.addresses, case_.symbols) {
    ++path.splits;
  }

  Path path;

  std::vector<Expr> terms() { return renaming_.allSymbols(); }
  void placeAt(const Value &node) { renaming_.addresses[0] = node; }
  void passArguments() { std::ranges::copy(instance_.arguments, renaming_.addresses.begin() + 1); }

  /// Returns the node's block, and adds its children to the path.
  std::optional<Block> open(const std::optional<Expr> &index = std::nullopt) {
    Expr formula = instantiate(instance_.refinement->own.at(id_), std::nullopt, {}, index);
    if (!renaming_.assume(formula, firstNodeSymbol))
      return std::nullopt;
    std::vector<Expr> terms = renaming_.allSymbols();
    Block block = renaming_(case_.block);
    std::uint32_t slot = 0;
    auto refine = [&](Instance &nested) {
      nested.refinement = refinementIn(instance_.refinement, {id_, slot}, case_.continuesIn(slot), terms);
      ++slot;
    };
    for (const Loan &loan : case_.loans)
      path.loans.push_back(renaming_(loan));
    firstChild_ = path.structures.size();
    for (const Structure &child : case_.children)
      refine(path.structures.emplace_back(renaming_(child)));
    for (Piece &piece : block.pieces)
      if (piece.kind == Piece::Elements)
        refine(piece.elements);
    if (!path.facts.areConsistentAbout(renaming_(formula, firstNodeSymbol)))
      return std::nullopt;
    return block;
  }

  bool openNode(const std::optional<Expr> &references = std::nullopt) {
    std::optional<Block> block = open(references);
    if (block) {
      path.facts.assume(lessEqual(ir::constant(predicate().entry), block->size));
      path.blocks.push_back(std::move(*block));
    }
    return block.has_value();
  }

  Value root() { return renaming_(Value::at(Address{}, ir::constant(predicate().entry))); }
  std::vector<Value> arguments() {
    std::vector<Value> values;
    for (std::uint32_t number = 1; number <= predicate().parameters; ++number)
      values.push_back(renaming_(Value::at(static_cast<Address>(number))));
    return values;
  }

  /// The child becomes a segment that ends in the hole. The node's formula holds for any size of that child.
  void lengthenTo(std::size_t slot, const Hole &hole) {
    Structure &child = path.structures[firstChild_ + slot];
    child.hole = hole;
    isPossible_ = path.constrain(lessEqual(ir::constant(1), child.size));
  }

  /// The child is the hole.
  void endAt(std::size_t slot, const Hole &hole) {
    Structure &child = path.structures[firstChild_ + slot];
    equateLater(Value::at(child.root), hole.root);
    for (auto [passed, expected] : llvm::zip(child.arguments, hole.arguments))
      equateLater(passed, expected);
    removed_ = firstChild_ + slot;
  }

  /// Of the node, and of all that go on from it but for the hole.
  Expr size() const {
    Expr sum = ir::constant(1);
    for (std::size_t slot = 0; slot < case_.children.size(); ++slot)
      if (case_.continuesIn(slot) && removed_ != firstChild_ + slot)
        sum = plus(sum, path.structures[firstChild_ + slot].size);
    return sum;
  }

  void equateLater(const Value &left, const Value &right) { pending_.emplace_back(left, right); }
  void equateLater(const Expr &left, const Expr &right) { equateLater(Value::integer(left), Value::integer(right)); }

  void submit() {
    if (removed_)
      path.structures.erase(path.structures.begin() + static_cast<std::ptrdiff_t>(*removed_));
    std::vector<Value> counted;
    counted.reserve(case_.counted.size());
    for (Address address : case_.counted)
      counted.push_back(renaming_(Value::at(address)));
    if (isPossible_ && path.equateAll(pending_))
      resolveCounted(std::move(path), counted);
  }

private:
  const Predicate &predicate() const { return path.world->definitions.predicates[case_.predicate]; }

  const Instance &instance_;
  CaseId id_;
  const Case &case_;
  Renaming renaming_;
  bool isPossible_ = true;
  std::size_t firstChild_ = 0;
  std::optional<std::size_t> removed_;
  std::vector<std::pair<Value, Value>> pending_;
};

/// Makes a pending path for each way in which the counted pointers of a node can find their blocks: among those that
/// are listed, or in the pool.
void resolveCounted(Path path, llvm::ArrayRef<Value> pointers) {
  if (pointers.empty())
    return path.world->pending.push_back(std::move(path));
  auto pointTo = [&](Path chosen, std::size_t number) {
    Block &block = chosen.blocks[number];
    if (!chosen.constrain(less(ir::constant(0), block.references)))
      return;
    block.references = block.references - ir::constant(1);
    chosen.equate(pointers.front(), Value::at(block.address));
    resolveCounted(std::move(chosen), pointers.drop_front());
  };
  for (std::size_t number = 0; number < path.blocks.size(); ++number)
    if (!path.blocks[number].references.isConstant(0))
      pointTo(path, number);
  if (!path.pool)
    return;
  for (CaseId id : llvm::make_first_range(path.pool->refinement->own)) {
    Unfolding node(path, *path.pool, id);
    Expr references = node.path.facts.fresh({.low = 1});
    if (!node.openNode(references))
      continue;
    node.path.blocks.back().references = references;
    pointTo(node.path, node.path.blocks.size() - 1);
  }
}

} // namespace

void Path::settleEmptiness(Address address) {
  const Structure *structure = structureAt(address);
  if (structure == nullptr || structure->hole || !decide(lessEqual(structure->size, ir::constant(0))))
    return;
  structures.erase(structures.begin() + (structure - structures.data()));
  equate(Value::at(address), Value::null());
  world->pending.push_back(std::move(*this));
  throw Replaced{};
}

void Path::dropEmptyStructures() {
  for (std::size_t number = structures.size(); number-- > 0;) {
    Structure structure = structures[number];
    if (structure.hole || (!structure.refinement->own.empty() && facts.rangeOf(structure.size).high > 0))
      continue;
    facts.assume(lessEqual(structure.size, ir::constant(0)));
    structures.erase(structures.begin() + static_cast<std::ptrdiff_t>(number));
    equate(Value::at(structure.root), Value::null());
  }
}

void Path::materialise(Address address) {
  if (isStatic(address) || blockAt(address) != nullptr)
    return;
  settleEmptiness(address);
  auto found = std::ranges::find(structures, address, &Structure::root);
  bool isFromFront = found != structures.end();
  if (!isFromFront)
    found = llvm::find_if(structures, [&](const Structure &segment) {
      return segment.hole && !segment.hole->arguments.empty() && segment.hole->arguments.front().isAt(address);
    });
  if (found == structures.end())
    return;
  Structure whole = std::move(*found);
  structures.erase(found);

  for (CaseId id : llvm::make_first_range(whole.refinement->own)) {
    auto unfoldFirst = [&](llvm::function_ref<void(Unfolding &)> placeHole) {
      Unfolding node(*this, whole, id);
      node.passArguments();
      if (!node.openNode())
        return;
      placeHole(node);
      node.equateLater(Value::at(whole.root), node.root());
      node.equateLater(whole.size, node.size());
      node.submit();
    };
    auto unfoldLast = [&](std::size_t slot) {
      Unfolding node(*this, whole, id);
      if (!node.openNode())
        return;
      node.endAt(slot, *whole.hole);
      Structure before = whole;
      before.size = node.path.facts.fresh({1, ir::Interval::infinity});
      before.hole = {node.root(), node.arguments()};
      before.refinement = refinementBefore(world->definitions, whole.refinement, id, node.terms());
      Address last = node.path.freshAddress();
      for (auto [parameter, argument] : llvm::enumerate(before.hole->arguments))
        if (std::optional<Expr> offset = world->definitions.offsetPassedFor(whole, parameter))
          node.equateLater(argument, Value::at(last, *offset));
      node.equateLater(whole.size, plus(before.size, node.size()));
      node.path.structures.push_back(std::move(before));
      node.submit();
    };
    if (!whole.hole)
      unfoldFirst([](Unfolding &) {});
    const Case &form = world->definitions.cases[id];
    for (std::size_t slot = 0; whole.hole && slot < form.children.size(); ++slot) {
      if (!form.continuesIn(slot))
        continue;
      unfoldFirst([&](Unfolding &node) { node.endAt(slot, *whole.hole); });
      if (isFromFront)
        unfoldFirst([&](Unfolding &node) { node.lengthenTo(slot, *whole.hole); });
      else
        unfoldLast(slot);
    }
  }
  throw Replaced{};
}

void Path::unfoldElement(Address block, std::size_t piece, const Expr &start) {
  if (!maySplit)
    alarm("an element of an array has a known form");
  Piece array = blockAt(block)->pieces[piece];
  Integer stride = world->definitions.predicates[array.elements.predicate].stride;
  Expr index = plus(array.value.term, countOf(*this, minus(start, array.start), stride));
  for (CaseId id : llvm::make_first_range(array.elements.refinement->own)) {
    Unfolding node(*this, array.elements, id);
    node.placeAt(Value::at(block, start));
    node.passArguments();
    std::optional<Block> element = node.open(index);
    if (!element)
      continue;
    for (Piece &part : element->pieces)
      part.start = plus(start, part.start);
    Piece &after = element->pieces.emplace_back(array);
    after.start = start + ir::constant(stride);
    after.value.term = index + ir::constant(1);
    Block &target = *node.path.blockAt(block);
    target.pieces.insert(target.pieces.begin() + static_cast<std::ptrdiff_t>(piece) + 1, element->pieces.begin(),
                         element->pieces.end());
    dropEmptyPieces(target);
    relateToFamily(node.path, *array.elements.refinement, id, node.terms(), index);
    node.submit();
  }
  throw Replaced{};
}

} // namespace unheap::separation
