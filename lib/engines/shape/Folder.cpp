#include "Folder.h"

#include "CaseBuilder.h"
#include "unheap/kernel/separation/Contents.h"
#include "unheap/kernel/separation/Sharing.h"

namespace unheap::shape {

Folder::Folder(Path &path, const Graph &graph, const Kinds &kinds, Grammar &grammar, const Tactics &tactics,
               const Addresses &scope, const Addresses &cuts, const Addresses &named)
    : path_(path), graph_(graph), kinds_(kinds), grammar_(grammar), tactics_(tactics), scope_(scope), cuts_(cuts),
      named_(named) {
  for (const Graph::Edge &edge : graph.edges()) {
    if (edge.cell->value.kind != Value::Pointer || !scope.contains(edge.from->address) ||
        edge.to() == edge.from->address)
      continue;
    if (grammar.linkOf(edge.field) == Link::Last)
      lasts_.insert(edge.to());
    if (std::optional<Address> last =
            grammar.nestingPeers.contains(edge.field) ? graph.backFromFirst(edge) : std::nullopt) {
      firsts_.insert(edge.to());
      lasts_.insert(*last);
    }
  }
}

bool Folder::isDangling(const Value &pointer) const {
  Address address = pointer.address();
  if (isStatic(address) || named_.contains(address))
    return false;
  const Block *block = path_.blockAt(address);
  return !scope_.contains(address) || (block != nullptr ? !block->isLive : !graph_.kindAt(address));
}

bool Folder::canFold(const Value &pointer) const {
  Address address = pointer.address();
  if (pointer.kind != Value::Pointer || !pointer.term.isConstant() || cuts_.contains(address) ||
      taken_.contains(address) || !scope_.contains(address))
    return false;
  if (path_.structureAt(address) != nullptr)
    return pointer.term.isConstant(0);
  const Block *block = path_.blockAt(address);
  Integer entry = pointer.term.value();
  return block != nullptr && graph_.kindAt(address) && !block->isReadOnly && kindOf(*block) != grammar_.countedKind &&
         entry >= 0 && grammar_.entryOf(kindOf(*block)).value_or(entry) == entry &&
         path_.facts.entails(lessEqual(pointer.term, block->size));
}

void Folder::take(Address address) {
  if (!taken_.insert(address).second)
    throw Cut{address};
}

bool Folder::goesOnInto(const Value &pointer, PredicateId predicate) const {
  if (!canFold(pointer))
    return false;
  const Structure *structure = path_.structureAt(pointer.address());
  return structure != nullptr
             ? structure->predicate == predicate
             : Grammar::Key(*graph_.kindAt(pointer.address()), pointer.term.value()) == grammar_.keyOf(predicate);
}

bool Folder::agree(std::vector<Value> &arguments, const std::vector<Value> &more) {
  for (auto [known, other] : llvm::zip(arguments, more))
    if (known.kind != Value::Any && other.kind != Value::Any && known != other)
      return false;
  for (auto [known, other] : llvm::zip(arguments, more))
    known = other.kind != Value::Any ? other : known;
  return true;
}

/// Nodes near the hole may only pass on what those before them store.
void Folder::completeHole(Folded &folded) const {
  Grammar::Key key = grammar_.keyOf(folded.predicate);
  for (std::size_t parameter = 1; folded.hole && parameter < folded.arguments.size(); ++parameter)
    if (folded.hole->arguments[parameter].kind == Value::Any &&
        grammar_.linkOf(grammar_.fieldOf(key, parameter)) == Link::Owner)
      folded.hole->arguments[parameter] = folded.arguments[parameter];
}

Folder::Folded Folder::foldStructure(const Structure &structure) {
  Folded result{structure.predicate, structure.arguments, structure.hole, {FoldedHint}};
  for (auto [number, argument] : llvm::enumerate(result.arguments)) {
    if (!grammar_.definitions().dependsOn(structure, number))
      argument = {};
    if (result.hole && grammar_.definitions().onlyPassesOn(structure, number))
      result.hole->arguments[number] = {};
  }
  if (!structure.hole)
    return result;
  const Value &next = structure.hole->root;
  Address last = structure.hole->arguments.front().address();
  taken_.insert(last);
  bool endsHere = cuts_.contains(last) || lasts_.contains(last);
  if (endsHere || (!next.isNull() && !goesOnInto(next, structure.predicate))) {
    result.hints.push_back(HoleHint);
    return result;
  }
  Folded rest = next.isNull() ? Folded{.hints = {EmptyHint}} : fold(next, /*isFirst=*/false);
  if (std::vector<Value> passed = result.hole->arguments; !agree(passed, rest.arguments))
    throw Cut{next.address()};
  for (auto [number, argument] : llvm::enumerate(rest.arguments))
    if (grammar_.definitions().onlyPassesOn(structure, number))
      result.arguments[number] = argument;
  result.hole = rest.hole;
  completeHole(result);
  llvm::append_range(result.hints, rest.hints);
  return result;
}

Folder::Folded Folder::fold(const Value &root, bool isFirst) {
  taken_.insert(root.address());
  if (const Structure *structure = path_.structureAt(root.address()))
    return foldStructure(*structure);
  const Block &block = *path_.blockAt(root.address());
  PredicateId predicate = grammar_.predicateFor({kindOf(block), root.term.value()});
  return CaseBuilder(*this, block, ir::constant(0), predicate, isFirst).build();
}

std::optional<ir::ShapeId> Folder::typeLentBy(const Value &pointer) const {
  for (ir::ShapeId type : grammar_.definitions().lentTypes)
    if (pointer.kind == Value::Pointer && pointer.term.isConstant() && !path_.areLoansOver &&
        mayBeLent(path_, Value::at(pointer.address()), type))
      return type;
  return std::nullopt;
}

bool Folder::keepsElements(const Kind::Array &array) const {
  return tactics_.keepsContents || kinds_[array.element].holdsPointers;
}

std::vector<Expr> Folder::terminatorsIn(const Block &block, const Kind::Array &array, const Expr &origin) const {
  std::vector<Expr> zeros;
  if (array.stride != 1 || !tactics_.keepsTerminators)
    return zeros;
  for (const Piece &piece : block.pieces)
    if (piece.kind == Piece::Cell && piece.type.bits == 8 &&
        kinds_.arrayAt(kindOf(block), minus(piece.start, origin)) == &array &&
        path_.facts.entails(equal(piece.value.term, ir::constant(0))))
      zeros.push_back(piece.start);
  if (zeros.size() <= 1)
    return zeros;
  std::vector terminators{zeros.front()};
  forEachValue(path_, [&](const Value &pointer) {
    auto ends = [&](const Expr &zero) { return path_.facts.entails(lessEqual(pointer.term, zero)); };
    if (auto zero = pointer.isAt(block.address) ? llvm::find_if(zeros, ends) : zeros.end();
        zero != zeros.end() && !llvm::is_contained(terminators, *zero))
      terminators.push_back(*zero);
  });
  return terminators;
}

bool Folder::isAtOneOf(const Runs::Run &run, llvm::ArrayRef<Expr> places) const {
  // A cell at the very start of an array may go by another term there.
  auto isThere = [&](const Expr &place) {
    return place == run.start || (run.start.isConstant() && path_.facts.entails(equal(place, run.start)));
  };
  return !run.isRepeated && llvm::any_of(places, isThere);
}

bool Folder::ownsNothing(const Runs::Run &run) const {
  return llvm::all_of(run.bytes.pieces, [&](const Piece &piece) {
    if (piece.kind != Piece::Elements)
      return piece.value.kind != Value::Pointer || isDangling(piece.value);
    const Refinement &refinement = *piece.elements.refinement;
    auto holdsNodes = [&](const Slot &slot) { return refinement.own.contains(slot.holder); };
    return llvm::none_of(llvm::make_first_range(refinement.inner), holdsNodes) ||
           path_.facts.entails(lessEqual(run.bytes.size, run.start));
  });
}

bool Folder::isVector(KindId kind) const {
  const std::vector<Kind::Array> &arrays = kinds_[kind].arrays;
  return tactics_.readsBuffers && arrays.size() == 1 && arrays.front().start == 0 && !arrays.front().end &&
         (kinds_[arrays.front().element].holdsPointers ||
          (tactics_.keepsNestedContents() && arrays.front().stride > 1)) &&
         grammar_.isHeldByNodes(kind);
}

Folder::Elements Folder::elementsOf(Block &block, const Kind::Array &array, const Expr &origin) const {
  Runs runs(path_,
            slice(path_, block, plus(origin, ir::constant(array.start)),
                  array.end ? origin + ir::constant(*array.end) : block.size),
            array.stride);
  Elements elements;
  while (std::optional<Runs::Run> run = runs.next())
    elements.runs.push_back(std::move(*run));
  if (!isVector(kindOf(block)))
    return elements;
  elements.isSpareUnknown = !kinds_[array.element].holdsPointers;
  auto isSpare = [&](const Runs::Run &run) {
    return elements.isSpareUnknown ? run.isRepeated && run.bytes.pieces.front().kind == Piece::Unknown
                                   : ownsNothing(run);
  };
  elements.spare = llvm::find_if_not(llvm::reverse(elements.runs), isSpare).base() - elements.runs.begin();
  return elements;
}

Folder::Zero Folder::takeFilledZero(Block &block, const Kind::Array &array, const Expr &origin) const {
  if (array.stride != 1 || !tactics_.readsBuffers || !terminatorsIn(block, array, origin).empty())
    return Zero::None;
  Expr start = origin + ir::constant(array.start), end = array.end ? origin + ir::constant(*array.end) : block.size;
  for (Zero which : {Zero::Last, Zero::First}) {
    for (auto [number, piece] : llvm::enumerate(block.pieces)) {
      Expr place = which == Zero::Last ? end - ir::constant(1) : piece.start;
      if (piece.kind == Piece::Filled && piece.value.term.isConstant(0) &&
          path_.facts.entails(lessEqual(piece.start, place) && less(place, block.endOf(number)) &&
                              lessEqual(start, place) && less(place, end))) {
        overwrite(path_, block, {{Piece::Cell, place, piece.value, ir::Type::machine(8, true)}},
                  place + ir::constant(1));
        return which;
      }
    }
  }
  return Zero::None;
}

Folder::Folded Folder::emptyArray(const Kind::Array &array) {
  PredicateId predicate = grammar_.predicateFor({array.element, 0}, array.stride);
  return {predicate, grammar_.anyArguments(predicate)};
}

bool Folder::foldRun(Runs::Run &run, const Kind::Array &array, Folded &into) {
  const Piece &first = run.bytes.pieces.front();
  Folded element{.hints = {FoldedHint}};
  Addresses before = taken_;
  if (run.isRepeated && first.kind == Piece::Elements && first.elements.predicate == into.predicate) {
    for (auto [number, argument] : llvm::enumerate(first.elements.arguments))
      element.arguments.push_back(grammar_.definitions().dependsOn(first.elements, number) ? argument : Value{});
  } else {
    Block bytes = run.bytes;
    if (run.isRepeated) {
      bytes.size = run.start + ir::constant(array.stride);
      bytes.pieces = {first.kind == Piece::Elements || first.value.kind == Value::Any ? Piece{Piece::Unknown, run.start}
                                                                                      : first};
    }
    try {
      element = CaseBuilder(*this, bytes, run.start, into.predicate, /*isFirst=*/false).build();
    } catch (const Cut &cut) {
      if (cut.address != bytes.address)
        throw;
      element.hints.clear();
    }
  }
  if (element.hints.empty() || !agree(into.arguments, element.arguments)) {
    taken_ = std::move(before);
    return false;
  }
  llvm::append_range(into.hints, element.hints);
  return true;
}

} // namespace unheap::shape
