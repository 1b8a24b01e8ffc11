// Folding the blocks and structures of a path into those of a state. These rules hold for any predicate.
#include "Matcher.h"

#include "unheap/kernel/separation/Contents.h"

#include <llvm/ADT/Sequence.h>

namespace unheap::separation {

using ir::constant;

std::optional<Runs::Run> Runs::next() {
  if (next_ == array_.pieces.size())
    return std::nullopt;
  Expr start = position(), end = start + constant(stride_);
  Piece::Kind kind = array_.pieces[next_].kind;
  bool isRepeated = kind == Piece::Elements;
  if (isRepeated) {
    end = array_.endOf(next_);
  } else if (std::optional<Integer> excess = residueOf(minus(array_.endOf(next_), start), stride_);
             kind != Piece::Cell && excess) {
    Expr last = array_.endOf(next_) - constant(*excess);
    isRepeated = last != start;
    end = isRepeated ? last : end;
  }
  path_.require(lessEqual(start, end) && lessEqual(end, array_.size), "an array has a whole number of elements");
  std::size_t first = next_;
  next_ = isRepeated && end == array_.endOf(first) ? first + 1 : cut(path_, array_, end, first);
  if (next_ == first || (isRepeated && next_ != first + 1))
    path_.alarm("an array has a whole number of elements");
  auto pieces = llvm::ArrayRef(array_.pieces).slice(first, next_ - first);
  return Run{{.address = array_.address, .size = end, .pieces = pieces.vec()}, start, isRepeated};
}

Matcher::Matcher(const Path &path, const State &state, const Way &way)
    : match_{path}, original_(path), state_(state), way_(way), members_(state.parts().size()) {
  path_.maySplit = false;
  bindings_.addresses.resize(state.addresses);
  bindings_.symbols.resize(state.symbols);
  if (way.parts.size() != members_.size())
    mismatch();
  for (auto [address, number] : way.anchors) {
    std::size_t blocks = path.blocks.size();
    if (indexOf(address) >= state.addresses || number >= blocks + path.structures.size())
      mismatch();
    bindings_.addresses[indexOf(address)] =
        Value::at(number < blocks ? path.blocks[number].address : path.structures[number - blocks].root);
  }
}

void Matcher::mismatch() const { path_.alarm("the heap has a shape that the invariant lists"); }

std::int32_t Matcher::nextHint() {
  if (hints_.empty())
    mismatch();
  return std::exchange(hints_, hints_.drop_front()).front();
}

Block Matcher::takeBlock(const Value &start) {
  Block *found = start.kind == Value::Pointer ? path_.blockAt(start.address()) : nullptr;
  if (found == nullptr || !path_.facts.entails(equal(start.term, constant(0))))
    mismatch();
  Block block = std::move(*found);
  path_.blocks.erase(path_.blocks.begin() + (found - path_.blocks.data()));
  return block;
}

void Matcher::matchPieces(const Block &declared, Block &actual, const Expr &origin, Bindings &bindings,
                          ArrayMatcher array) {
  Expr start = origin;
  bind(declared.size, minus(actual.size, origin), bindings);
  for (auto [number, piece] : llvm::enumerate(declared.pieces)) {
    std::optional<Expr> end = evaluate(declared.endOf(number), bindings);
    if (end)
      end = plus(origin, *end);
    else if (piece.kind == Piece::Cell)
      end = start + constant(path_.world->program.bytesOf(piece.type));
    if (end && !path_.facts.entails(lessEqual(start, *end) && lessEqual(*end, actual.size)))
      mismatch();
    if (piece.kind == Piece::Elements) {
      end = array(piece, actual, start, end);
    } else if (!end) {
      mismatch();
    } else if (piece.kind == Piece::Cell) {
      if (distance(start, *end) != path_.world->program.bytesOf(piece.type))
        mismatch();
      // Reading an element that is still folded would split the path, so this loses no block.
      discard(path_, slice(path_, actual, start, *end));
      bind(piece.value, read(path_, actual, start, piece.type), bindings);
    } else {
      Block bytes = slice(path_, actual, start, *end);
      discard(path_, bytes);
      for (const Piece &filled : bytes.pieces)
        if (piece.kind == Piece::Filled && (filled.kind != Piece::Filled || filled.value != piece.value))
          mismatch();
    }
    bind(declared.endOf(number), minus(*end, origin), bindings);
    start = *end;
  }
}

/// Returns where the array ends.
Expr Matcher::matchArray(const Piece &declared, Block &actual, const Expr &start, std::optional<Expr> end,
                         Bindings &bindings, std::vector<Member> &members) {
  PredicateId predicate = declared.elements.predicate;
  Integer stride = definitions_.predicates[predicate].stride;
  std::optional<Expr> firstIndex = evaluate(declared.value.term, bindings);
  if (!firstIndex)
    mismatch();
  Arguments arguments = argumentsOf(declared.elements, bindings);
  Runs runs(path_, slice(path_, actual, start, end.value_or(actual.size)), stride);
  for (std::int32_t hint = nextHint(); hint != HoleHint; hint = nextHint()) {
    std::optional<Runs::Run> run = runs.next();
    if (!run)
      mismatch();
    // One element stands for all of a run.
    Expr rank = run->isRepeated ? path_.facts.fresh({0, ir::Interval::infinity}) : constant(0);
    Member member{.premise = less(run->start + rank * constant(stride), run->bytes.size),
                  .index = plus(*firstIndex, countOf(path_, minus(run->start, start), stride)) + rank,
                  .rank = run->isRepeated ? std::optional(rank) : std::nullopt};
    Piece first = run->bytes.pieces.at(0);
    if (!run->isRepeated) {
      matchNode(run->bytes, run->start, hint, predicate, arguments, members, member);
    } else if (first.kind == Piece::Elements && hint == FoldedHint && first.elements.predicate == predicate) {
      adoptArguments(first.elements, arguments);
      member.folded = first.elements.refinement;
      member.foldedIndex = first.value.term + rank;
      members.push_back(member);
    } else {
      discard(path_, run->bytes);
      countOf(path_, minus(run->bytes.size, run->start), stride);
      Block sample{.address = path_.freshAddress(), .size = constant(stride)};
      sample.pieces = {first.kind == Piece::Filled ? first : Piece{}};
      sample.pieces.front().start = constant(0);
      Arguments before = arguments;
      matchNode(sample, constant(0), hint, predicate, arguments, members, member);
      // Unknown bytes differ from one element to the next.
      for (auto [old, argument] : llvm::zip(before, arguments))
        if (!old && argument && !argument->isNull())
          mismatch();
    }
  }
  if (end && !path_.facts.entails(equal(runs.position(), *end)))
    mismatch();
  bindArguments(declared.elements, arguments, bindings);
  return end.value_or(runs.position());
}

Matcher::Extent Matcher::matchNode(Block &actual, const Expr &origin, std::int32_t hint, PredicateId predicate,
                                   Arguments &arguments, std::vector<Member> &members, Member link) {
  if (hint < 0 || std::cmp_greater_equal(hint, definitions_.cases.size()))
    mismatch();
  link.form = static_cast<CaseId>(hint);
  const Case &form = definitions_.cases[link.form];
  if (form.predicate != predicate)
    mismatch();
  Bindings bindings{Arguments(form.addresses), std::vector<std::optional<Expr>>(form.symbols)};
  bindings.addresses[0] = Value::at(actual.address, origin);
  std::ranges::copy(arguments, bindings.addresses.begin() + 1);
  std::size_t self = members.size();
  members.push_back(link);

  std::vector<std::vector<Member>> nested(form.children.size());
  matchPieces(form.block, actual, origin, bindings,
              [&](const Piece &piece, Block &block, const Expr &start, std::optional<Expr> end) {
                return matchArray(piece, block, start, std::move(end), bindings, nested.emplace_back());
              });
  Extent extent{constant(1)};
  for (auto [slot, child] : llvm::enumerate(form.children)) {
    if (!form.continuesIn(slot)) {
      matchStructure(child, bindings, nested[slot]);
      continue;
    }
    Value root = bindings.addresses[indexOf(child.root)].value();
    std::int32_t next = nextHint();
    Extent below;
    if (next == HoleHint) {
      below.hole = holeAt(root, child, bindings);
    } else {
      Arguments passed = argumentsOf(child, bindings);
      below =
          matchFrom(root, next, predicate, passed, members, {.parent = self, .slot = static_cast<std::uint32_t>(slot)});
      bindArguments(child, passed, bindings);
    }
    if (below.hole && extent.hole)
      mismatch();
    // What fills the hole may change, so the node's formula must hold whatever its size.
    bind(child.size, below.hole ? path_.facts.fresh({next == HoleHint ? 0 : 1, ir::Interval::infinity}) : below.size,
         bindings);
    extent = {plus(extent.size, below.size), below.hole ? below.hole : extent.hole};
  }
  matchLoans(form.loans, bindings);
  count(form, bindings);
  if (link.index && !bindings.symbols.empty() && !bindings.symbols.back())
    bindings.symbols.back() = link.index;
  members[self].terms = termsOf(bindings);
  members[self].nested = std::move(nested);
  std::copy_n(bindings.addresses.begin() + 1, arguments.size(), arguments.begin());
  return extent;
}

Matcher::Extent Matcher::matchFrom(const Value &root, std::int32_t hint, PredicateId predicate, Arguments &arguments,
                                   std::vector<Member> &members, Member link) {
  if (hint == EmptyHint && root.isNull())
    return {};
  if (hint != FoldedHint) {
    Expr entry = constant(definitions_.predicates[predicate].entry);
    Block block = takeBlock(root.moved(-entry));
    if (!block.isLive || block.storage != ir::Storage::Heap || block.isReadOnly ||
        !path_.facts.entails(lessEqual(entry, block.size)))
      mismatch();
    if (hint >= 0 && std::cmp_less(hint, definitions_.cases.size()) &&
        definitions_.cases[static_cast<CaseId>(hint)].block.lentAs != block.lentAs)
      mismatch();
    return matchNode(block, constant(0), hint, predicate, arguments, members, std::move(link));
  }
  const Structure *found = root.kind == Value::Pointer ? path_.structureAt(root.address()) : nullptr;
  if (found == nullptr || found->predicate != predicate || !root.term.isConstant(0))
    mismatch();
  Structure folded = *found;
  path_.structures.erase(path_.structures.begin() + (found - path_.structures.data()));
  adoptArguments(folded, arguments);
  link.premise = less(constant(0), folded.size);
  link.folded = folded.refinement;
  members.push_back(std::move(link));
  if (!folded.hole)
    return {folded.size};
  // What the segment only passes on comes out of it as it goes in, whatever that is.
  Arguments passed(folded.hole->arguments.begin(), folded.hole->arguments.end());
  auto isPassedOn = [&](std::size_t parameter) { return definitions_.onlyPassesOn(folded, parameter); };
  auto inherited = llvm::to_vector(llvm::make_filter_range(llvm::seq(passed.size()), isPassedOn));
  std::int32_t next = nextHint();
  for (std::size_t parameter : inherited) {
    if (next == HoleHint)
      folded.hole->arguments[parameter] =
          *(arguments[parameter] = arguments[parameter].value_or(Value::at(path_.freshAddress())));
    passed[parameter] = arguments[parameter];
  }
  if (next == HoleHint)
    return {folded.size, folded.hole};
  Extent below = matchFrom(folded.hole->root, next, predicate, passed, members, {.parent = members.size() - 1});
  for (std::size_t parameter : inherited)
    arguments[parameter] = passed[parameter];
  return {plus(folded.size, below.size), below.hole};
}

void Matcher::matchStructure(const Structure &declared, Bindings &bindings, std::vector<Member> &members) {
  Arguments arguments = argumentsOf(declared, bindings);
  Value root = evaluate(Value::at(declared.root), bindings).value();
  Extent extent = matchFrom(root, nextHint(), declared.predicate, arguments, members, {});
  if (extent.hole.has_value() != declared.hole.has_value())
    mismatch();
  bindArguments(declared, arguments, bindings);
  bind(declared.size, extent.size, bindings);
  if (!extent.hole)
    return;
  bind(declared.hole->root, extent.hole->root, bindings);
  for (auto [pattern, argument] : llvm::zip(declared.hole->arguments, extent.hole->arguments))
    bind(pattern, argument, bindings);
}

void Matcher::matchBlock(const Block &declared, std::size_t firstPart) {
  Block actual = takeBlock(*evaluate(Value::at(declared.address), bindings_));
  if (actual.storage != declared.storage || actual.isLive != declared.isLive ||
      actual.isReadOnly != declared.isReadOnly || actual.lentAs != declared.lentAs ||
      isStatic(actual.address) != isStatic(declared.address))
    mismatch();
  matchPieces(declared, actual, constant(0), bindings_,
              [&](const Piece &piece, Block &block, const Expr &start, std::optional<Expr> end) {
                hints_ = way_.parts[firstPart];
                return matchArray(piece, block, start, std::move(end), bindings_, members_[firstPart++]);
              });
}

Match Matcher::matchHeap() {
  const Configuration &shape = state_.shape;
  // Each block or structure is found through a pointer in a variable, or in one that was found before.
  std::vector<bool> isFound(shape.blocks.size() + shape.structures.size());
  auto isDue = [&](std::size_t number, Address address) {
    return !isFound[number] && evaluate(Value::at(address), bindings_) && (isFound[number] = true);
  };
  for (std::ptrdiff_t found = -1; std::exchange(found, llvm::count(isFound, true)) != llvm::count(isFound, true);) {
    std::size_t part = shape.structures.size();
    for (auto [number, block] : llvm::enumerate(shape.blocks)) {
      if (isDue(number, block.address))
        matchBlock(block, part);
      part += std::ranges::count(block.pieces, Piece::Elements, &Piece::kind);
    }
    for (auto [number, structure] : llvm::enumerate(shape.structures)) {
      if (isDue(shape.blocks.size() + number, structure.root)) {
        hints_ = way_.parts[number];
        matchStructure(structure, bindings_, members_[number]);
      }
    }
  }
  if (llvm::is_contained(isFound, false))
    mismatch();
  matchLoans(shape.loans, bindings_);
  matchCounts();
  match_.terms = termsOf(bindings_);
  for (const Value &ghost : shape.ghosts)
    match_.ghosts.push_back(evaluate(ghost, bindings_).value_or(Value{}));
  for (auto [part, instance] : llvm::enumerate(state_.parts()))
    addObligations(match_, part, *instance->refinement, members_[part]);
  path_.maySplit = true;
  return std::move(match_);
}

} // namespace unheap::separation
