#include "Contents.h"

#include "unheap/support/Overloaded.h"

#include <set>

namespace unheap::bounded {
namespace {

/// A store that can go to more places than this becomes a layer.
constexpr std::size_t mostPlacesOfStore = 32;
constexpr std::size_t mostSingleBytes = 4096;

template <typename Kind> Contents on(Kind layer) { return {{}, std::make_shared<Layer>(Layer{std::move(layer)})}; }

/// The first cell that ends after the offset.
auto cellAt(auto &cells, Integer offset) {
  auto next = cells.upper_bound(offset);
  return next != cells.begin() && std::prev(next)->first + std::prev(next)->second.size > offset ? --next : next;
}

} // namespace

Contents Contents::uninitialised() { return on(Layer::Uninitialised{}); }
Contents Contents::filled(Term byte) { return on(Layer::Filled{byte}); }

Value Access::choose(Term condition, const Value &whenTrue, const Value &whenFalse) {
  return {terms_.ite(condition, whenTrue.number, whenFalse.number),
          terms_.ite(condition, whenTrue.block, whenFalse.block)};
}

std::optional<std::vector<Integer>> Access::valuesOf(Term term, Interval window, std::size_t most) const {
  const Interval range = meet(knowledge_.range(term), window);
  const auto [modulus, residue] = terms_.congruence(term);
  const Integer step = std::max(modulus, Integer{1});
  const Integer first = range.low + ir::applyOperation(ir::Op::Mod, {}, residue - range.low, step);
  if ((range.high - first) / step >= static_cast<Integer>(most))
    return std::nullopt;
  std::vector<Integer> values;
  for (Integer value = first; value <= range.high; value += step)
    values.push_back(value);
  return values;
}

Term Access::bytesOf(const Value &value, unsigned first, unsigned count) {
  return terms_.slice(blocks_.expose(value), 8 * first, 8 * count);
}

// ---- Reading ----

Value Access::readKnown(const Contents &contents, Integer offset, unsigned size) {
  auto next = cellAt(contents.cells, offset);
  if (next == contents.cells.end() || next->first >= offset + size)
    return readLayer(*contents.below, offset, size);
  if (next->first == offset && next->second.size == size)
    return next->second.value;

  Term bits = 0;
  for (unsigned done = 0, count = 0; done < size; done += count) {
    const Integer at = offset + done;
    Term part;
    if (next == contents.cells.end() || next->first > at) {
      count = std::min<Integer>(size - done, next == contents.cells.end() ? size : next->first - at);
      part = bytesOf(readLayer(*contents.below, at, count), 0, count);
    } else {
      const unsigned skipped = at - next->first;
      count = std::min(size - done, next->second.size - skipped);
      part = bytesOf(next++->second.value, skipped, count);
    }
    bits = terms_.concat(part, bits, 8 * done);
  }
  return {bits};
}

Value Access::read(const Contents &contents, Term offset, unsigned size, Integer last) {
  offset = knowledge_.simplified(offset);
  if (offset.isKnown())
    return readKnown(contents, offset.value(), size);

  const Interval range = meet(knowledge_.range(offset), {0, last});
  std::vector<Integer> places;
  for (auto cell = cellAt(contents.cells, range.low); cell != contents.cells.end() && cell->first < range.high + size;
       ++cell) {
    const Interval touching{places.empty() ? cell->first - size + 1 : std::max(places.back(), cell->first - size) + 1,
                            cell->first + cell->second.size - 1};
    llvm::append_range(places, *valuesOf(offset, meet(range, touching), SIZE_MAX));
  }
  const bool areAll = !places.empty() && valuesOf(offset, range, places.size());
  Value value = areAll ? readKnown(contents, places.back(), size) : readLayer(*contents.below, offset, size);
  for (Integer place : llvm::reverse(places))
    value = choose(terms_.equal(offset, place), readKnown(contents, place, size), value);
  return value;
}

Value Access::readLayer(Layer &layer, Term offset, unsigned size) {
  auto readIt = [&] { return std::visit([&](auto &kind) { return readFrom(kind, offset, size); }, layer.kind); };
  if (!std::holds_alternative<Layer::Chosen>(layer.kind) && !std::holds_alternative<Layer::Copied>(layer.kind) &&
      !std::holds_alternative<Layer::Stored>(layer.kind))
    return readIt();
  // Histories share their past.
  if (const auto found = readsOfLayers_.find({&layer, offset, size}); found != readsOfLayers_.end())
    return found->second;
  const Value value = readIt();
  return readsOfLayers_[{&layer, offset, size}] = value;
}

Value Access::readFrom(Layer::Fresh & /*layer*/, Term /*offset*/, unsigned size) {
  return {terms_.symbol(8 * size, false)};
}

Value Access::readFrom(Layer::Uninitialised &layer, Term offset, unsigned size) {
  if (const auto found = layer.answers.find({offset, size}); found != layer.answers.end())
    return found->second;
  if (!layer.seen.below)
    layer.seen = on(Layer::Fresh{});
  const Knowledge ofAllPaths(terms_);
  Access everywhere(terms_, blocks_, ofAllPaths);
  const Value value = everywhere.read(layer.seen, offset, size);
  if (offset.isKnown())
    everywhere.put(layer.seen, offset.value(), {value, size});
  else
    layer.seen = on(Layer::Stored{offset, {value, size}, std::move(layer.seen)});
  return layer.answers[{offset, size}] = value;
}

Value Access::readFrom(Layer::Filled &layer, Term /*offset*/, unsigned size) {
  Term bits = layer.byte;
  for (unsigned done = 1; done < size; ++done)
    bits = terms_.concat(layer.byte, bits, 8 * done);
  return {bits};
}

Value Access::readFrom(Layer::Stored &layer, Term offset, unsigned size) {
  const Term distance = terms_.sub(layer.offset, offset);
  if (distance == 0 && layer.cell.size == size)
    return layer.cell.value;
  const Value old = read(layer.under, offset, size);
  Value value = old;
  const std::vector<Integer> shifts = *valuesOf(distance, {1 - Integer{layer.cell.size}, size - 1}, SIZE_MAX);
  for (Integer shift : shifts) {
    Contents overlaid{{{0, {old, size}}}, layer.under.below};
    put(overlaid, shift, layer.cell);
    value = choose(knowledge_.simplified(terms_.equal(distance, shift)), readKnown(overlaid, 0, size), value);
  }
  return value;
}

Value Access::readFrom(Layer::Copied &layer, Term offset, unsigned size) {
  const Term distance = terms_.sub(offset, layer.offset), end = terms_.add(distance, size);
  const Term isInside = knowledge_.simplified(terms_.both(terms_.atMost(0, distance), terms_.atMost(end, layer.size)));
  if (isInside == 1)
    return read(layer.source, terms_.add(layer.sourceOffset, distance), size);

  Value value = read(layer.under, offset, size);
  if (!terms_.congruence(distance).isMultipleOf(size) || !terms_.congruence(layer.size).isMultipleOf(size)) {
    const Term overlaps = terms_.both(terms_.less(0, end), terms_.less(distance, layer.size));
    if (const Term straddles = knowledge_.simplified(terms_.both(overlaps, terms_.negate(isInside))); straddles != 0) {
      Term bits = 0;
      for (unsigned byte = 0; byte < size; ++byte)
        bits = terms_.concat(bytesOf(readFrom(layer, terms_.add(offset, byte), 1), 0, 1), bits, 8 * byte);
      value = choose(straddles, {bits}, value);
    }
  }
  return isInside == 0 ? value
                       : choose(isInside, read(layer.source, terms_.add(layer.sourceOffset, distance), size), value);
}

Value Access::readFrom(Layer::Chosen &layer, Term offset, unsigned size) {
  const Term condition = knowledge_.simplified(layer.condition);
  if (condition.isKnown())
    return read(condition == 1 ? layer.whenTrue : layer.whenFalse, offset, size);
  const Value first = read(layer.whenTrue, offset, size);
  return choose(condition, first, read(layer.whenFalse, offset, size));
}

// ---- Writing ----

void Access::put(Contents &contents, Integer offset, const Cell &cell) {
  std::map<Integer, Cell> &cells = contents.cells;
  auto next = cellAt(cells, offset);
  if (next != cells.end() && next->first == offset && next->second.size == cell.size) {
    next->second = cell;
    return;
  }
  const Integer end = offset + cell.size;
  while (next != cells.end() && next->first < end) {
    const auto [start, old] = *next;
    next = cells.erase(next);
    if (start < offset) {
      const unsigned kept = offset - start;
      cells.emplace_hint(next, start, Cell{{bytesOf(old.value, 0, kept)}, kept});
    }
    if (start + old.size > end) {
      const unsigned skipped = end - start, kept = old.size - skipped;
      next = cells.emplace_hint(next, end, Cell{{bytesOf(old.value, skipped, kept)}, kept});
    }
  }
  // A long text takes an eighth of the cells.
  auto isConstant = [](const Cell &each) { return each.value.block == 0 && each.value.number.isKnown(); };
  if (cells.size() > mostSingleBytes && cell.size == 1 && offset % 8 != 0 && isConstant(cell) &&
      next != cells.begin()) {
    if (auto &[start, last] = *std::prev(next); start + last.size == offset && last.size < 8 && isConstant(last)) {
      last = {{terms_.concat(bytesOf(cell.value, 0, 1), bytesOf(last.value, 0, last.size), 8 * last.size)},
              last.size + 1};
      return;
    }
  }
  cells.emplace_hint(next, offset, cell);
}

void Access::write(Contents &contents, Term offset, const Cell &cell, Integer last) {
  offset = knowledge_.simplified(offset);
  if (offset.isKnown())
    return put(contents, offset.value(), cell);
  const std::optional<std::vector<Integer>> places = valuesOf(offset, {0, last}, mostPlacesOfStore);
  if (!places) {
    contents = on(Layer::Stored{offset, cell, std::move(contents)});
    return;
  }
  for (Integer place : *places)
    put(contents, place,
        {choose(terms_.equal(offset, place), cell.value, readKnown(contents, place, cell.size)), cell.size});
}

void Access::merge(Term condition, Contents &first, const Contents &second) {
  if (first.below != second.below) {
    first = on(Layer::Chosen{condition, std::move(first), second});
    return;
  }
  for (auto &[offset, cell] : first.cells)
    cell.value = choose(condition, cell.value, readKnown(second, offset, cell.size));
  for (const auto &[start, cell] : second.cells) {
    for (Integer offset = start, end = start + cell.size; offset < end;) {
      const auto next = cellAt(first.cells, offset);
      if (next != first.cells.end() && next->first <= offset) {
        offset = next->first + next->second.size;
        continue;
      }
      const unsigned size = (next == first.cells.end() ? end : std::min(end, next->first)) - offset;
      const Value old = readLayer(*first.below, offset, size);
      first.cells.emplace_hint(next, offset, Cell{choose(condition, old, readKnown(second, offset, size)), size});
      offset += size;
    }
  }
}

std::vector<Term> Access::pointerOffsets(const Contents &contents, unsigned pointerBytes) {
  std::set<Term> offsets;
  std::set<std::pair<const Layer *, Term>> visited;
  std::vector<std::pair<const Contents *, Term>> pending{{&contents, 0}};
  while (!pending.empty()) {
    const auto [next, shift] = pending.back();
    pending.pop_back();
    auto consider = [&](Term offset, const Cell &cell) {
      if (cell.value.block != 0 ||
          (blocks_.hasExposed() && !cell.value.number.isKnown() &&
           (cell.size == pointerBytes || terms_.congruence(offset).isMultipleOf(pointerBytes))))
        offsets.insert(terms_.add(offset, shift));
    };
    for (const auto &[offset, cell] : next->cells)
      consider(offset, cell);
    if (!visited.emplace(next->below.get(), shift).second)
      continue;
    std::visit(Overloaded{[&](const Layer::Stored &layer) {
                            consider(layer.offset, layer.cell);
                            pending.emplace_back(&layer.under, shift);
                          },
                          [&](const Layer::Copied &layer) {
                            pending.emplace_back(&layer.under, shift);
                            pending.emplace_back(&layer.source,
                                                 terms_.add(shift, terms_.sub(layer.offset, layer.sourceOffset)));
                          },
                          [&](const Layer::Chosen &layer) {
                            pending.emplace_back(&layer.whenTrue, shift);
                            pending.emplace_back(&layer.whenFalse, shift);
                          },
                          [](const auto &) {}},
               next->below->kind);
  }
  return {offsets.begin(), offsets.end()};
}

} // namespace unheap::bounded
