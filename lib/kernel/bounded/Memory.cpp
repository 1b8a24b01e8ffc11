// The statements on blocks and bytes.
#include "Executor.h"

namespace unheap::bounded {
namespace {

using ir::Property;

/// A longer copy or fill becomes a layer, which is looked into only where it is read.
constexpr Integer longestInCells = 2048, longestInCellsAnywhere = 64;

bool isPlain(const Targets &targets) { return targets.size() == 1 && targets.front().offset.isKnown(); }

} // namespace

Term Executor::isUsable(BlockId block, bool isWrite) {
  const Object *object = state_.find(block);
  if (object == nullptr)
    return 0;
  return simplified(isWrite ? terms_.both(object->isLive, terms_.negate(object->isReadOnly)) : object->isLive);
}

Term Executor::bytesLeft(const Value &pointer, bool isWrite) {
  Term bytes = -1;
  for (const auto &[block, condition, offset] : blocks_.objectsOf(pointer, state_.knowledge, 1)) {
    if (const Term usable = isUsable(block, isWrite); usable != 0) {
      const Term left = terms_.sub(blocks_[block].size, offset);
      const Term isInside = simplified(terms_.both(terms_.atMost(0, offset), terms_.atMost(0, left)));
      const Term largest = ir::Type::machine(64, true).max();
      bytes = terms_.ite(terms_.both(condition, terms_.both(usable, isInside)),
                         terms_.ite(simplified(terms_.atMost(left, largest)), left, largest), bytes);
    }
  }
  return bytes;
}

/// Returns where the access is valid, and nothing once no run is left.
Targets Executor::checkAccess(const Value &pointer, Term size, bool isWrite) {
  Targets targets = blocks_.objectsOf(pointer, state_.knowledge);
  Term isInvalid = 0;
  llvm::erase_if(targets, [&](const Target &target) {
    Term isValid = isUsable(target.block, isWrite);
    if (isValid != 0) {
      const Term isInside = simplified(terms_.atMost(terms_.add(target.offset, size), blocks_[target.block].size));
      isValid = terms_.both(terms_.both(isValid, simplified(terms_.atMost(0, target.offset))), isInside);
    }
    isInvalid = terms_.either(isInvalid, terms_.both(target.condition, terms_.negate(isValid)));
    return isValid == 0;
  });
  if (!size.isKnown() || size.value() <= 0)
    isInvalid = terms_.either(simplified(terms_.less(size, 0)),
                              terms_.both(isInvalid, terms_.negate(simplified(terms_.equal(size, 0)))));
  require(terms_.negate(simplified(isInvalid)), Property::ValidDeref, isWrite ? "an invalid write" : "an invalid read");
  if (targets.size() == 1)
    targets.front().condition = 1;
  return isRunning_ ? targets : Targets();
}

Targets Executor::checkFreeable(const Value &pointer) {
  Targets targets = blocks_.objectsOf(pointer, state_.knowledge);
  Term isInvalid = 0;
  llvm::erase_if(targets, [&](const Target &target) {
    const bool isOnHeap = target.block > 0 && blocks_[target.block].allocation->storage == ir::Storage::Heap;
    const Term isValid = terms_.both(simplified(terms_.equal(target.offset, 0)),
                                     isOnHeap ? isUsable(target.block, false) : Term(target.block == 0 ? 1 : 0));
    isInvalid = terms_.either(isInvalid, terms_.both(target.condition, terms_.negate(isValid)));
    return isValid == 0 || !isOnHeap;
  });
  require(terms_.negate(simplified(isInvalid)), Property::ValidFree, "an invalid free");
  return targets;
}

Value Executor::read(const Targets &targets, Integer skipped, unsigned size) {
  Access reader = access();
  std::optional<Value> value;
  for (const auto &[block, condition, offset] : targets) {
    const Value own =
        reader.read(state_.find(block)->contents, terms_.add(offset, skipped), size,
                    offset.isKnown() ? Interval::infinity : state_.knowledge.range(blocks_[block].size).high - size);
    value = value ? reader.choose(condition, own, *value) : own;
  }
  return value.value_or(Value{});
}

void Executor::write(const Targets &targets, Integer skipped, const Cell &cell) {
  for (const auto &[block, condition, start] : targets) {
    const Term offset = terms_.add(start, skipped);
    const Integer last =
        offset.isKnown() ? Interval::infinity : state_.knowledge.range(blocks_[block].size).high - cell.size;
    Contents &contents = state_.change(block).contents;
    Access writer = access();
    const Value value = condition == 1
                            ? cell.value
                            : writer.choose(condition, cell.value, writer.read(contents, offset, cell.size, last));
    writer.write(contents, offset, {value, cell.size}, last);
  }
}

void Executor::overlay(const Targets &targets, Term size, const Contents &source, Term sourceOffset, Term condition) {
  for (const Target &target : targets) {
    const Term count = terms_.ite(terms_.both(condition, target.condition), size, 0);
    Contents &contents = state_.change(target.block).contents;
    if (target.offset == 0 && sourceOffset == 0 && count == simplified(blocks_[target.block].size))
      contents = source;
    else
      contents = {{},
                  std::make_shared<Layer>(
                      Layer{Layer::Copied{target.offset, count, sourceOffset, source, std::move(contents)}})};
  }
}

void Executor::kill(BlockId block, Term condition) {
  const Object *object = state_.find(block);
  if (object == nullptr)
    return;
  blocks_.noteDeath(block, terms_.both(guard(), condition));
  if (const Term survives = terms_.both(object->isLive, terms_.negate(condition)); simplified(survives) != 0)
    state_.change(block).isLive = survives;
  else
    state_.objects.erase(block);
}

void Executor::execute(const ir::Allocate &statement) {
  const Term size = number(statement.size), alignment = statement.alignment ? number(*statement.alignment) : 1;
  const bool isAligned = alignment.isKnown() && alignment.value() > 0 && alignment.value() <= powerOfTwo(24) &&
                         std::has_single_bit(static_cast<std::uint64_t>(alignment.value()));
  // The old block of a `realloc` no longer keeps the new one from its address.
  if (statement.resizes)
    for (const Target &old : resized_)
      blocks_.noteDeath(old.block, terms_.both(guard(), old.condition));
  const BlockId block = blocks_.add({.size = size,
                                     .isAllocated = terms_.both(guard(), terms_.negate(formula_.violated)),
                                     .allocation = &statement,
                                     .alignment = isAligned ? alignment.value() : 1});
  state_.objects[block] =
      std::make_shared<Object>(Object{.contents = statement.zeroed ? Contents::filled(0) : Contents::uninitialised()});
  if (statement.storage == ir::Storage::Stack)
    activation_->stackBlocks.push_back(block);
  record(Event::Allocations, variable(statement.target) = {0, block});
}

void Executor::execute(const ir::Free &statement) {
  for (const Target &target : checkFreeable(pointer(statement.pointer)))
    kill(target.block, target.condition);
}

void Executor::execute(const ir::Release &statement) {
  for (const Target &target : blocks_.targetsOf(pointer(statement.pointer), state_.knowledge))
    kill(target.block, target.condition);
}

void Executor::execute(const ir::Protect &statement) {
  for (const Target &target : blocks_.targetsOf(pointer(statement.pointer), state_.knowledge))
    if (const Object *object = state_.find(target.block))
      state_.change(target.block).isReadOnly = terms_.either(object->isReadOnly, target.condition);
}

void Executor::execute(const ir::Measure &statement) {
  const Value measured = pointer(statement.pointer);
  if (statement.isForRealloc)
    resized_ = checkFreeable(measured);
  Term size = 0;
  for (const Target &target : statement.isForRealloc ? resized_ : blocks_.targetsOf(measured, state_.knowledge))
    if (target.block > 0)
      size = terms_.ite(target.condition, blocks_[target.block].size, size);
  assign(statement.target, {size});
}

void Executor::execute(const ir::Load &statement) {
  const ir::Type type = program_.variables[statement.target].type;
  const unsigned size = program_.bytesOf(type);
  const Value bits = read(checkAccess(pointer(statement.pointer), size, false), 0, size);
  const Value value = type.isPointer() ? blocks_.pointerFrom(bits) : Value{wrap(type, blocks_.expose(bits))};
  record(Event::Values, value, type.isPointer());
  variable(statement.target) = value;
}

void Executor::execute(const ir::Store &statement) {
  const unsigned size = program_.bytesOf(statement.type);
  const Targets targets = checkAccess(pointer(statement.pointer), size, true);
  write(targets, 0, {evaluate(statement.value), size});
}

void Executor::execute(const ir::Copy &statement) {
  const Term size = simplified(number(statement.size));
  if (size == 0)
    return;
  const Targets sources = checkAccess(pointer(statement.source), size, false);
  const Targets targets = checkAccess(pointer(statement.destination), size, true);
  if (sources.empty() || targets.empty())
    return;

  if (!size.isKnown() ||
      size.value() > (isPlain(sources) && isPlain(targets) ? longestInCells : longestInCellsAnywhere)) {
    std::vector<Contents> before;
    for (const Target &source : sources)
      before.push_back(state_.find(source.block)->contents);
    for (const auto &[source, contents] : llvm::zip(sources, before))
      overlay(targets, size, contents, source.offset, source.condition);
    return;
  }
  // The pieces follow the source's cells, so that no pointer is cut.
  const Term start = sources.front().offset;
  const Integer word = program_.pointerBytes();
  const std::map<Integer, Cell> &cells = state_.find(sources.front().block)->contents.cells;
  llvm::SmallVector<Cell> pieces;
  for (Integer done = 0; done < size.value(); done += pieces.back().size) {
    Integer count = word;
    if (start.isKnown()) {
      const Integer offset = start.value() + done;
      const auto next = cells.lower_bound(offset);
      if (next != cells.end() && next->first == offset)
        count = next->second.size;
      else
        count = std::min(word - (offset % word), next != cells.end() ? next->first - offset : word);
    }
    const auto taken = static_cast<unsigned>(std::min(count, size.value() - done));
    pieces.push_back({read(sources, done, taken), taken});
  }
  Integer done = 0;
  for (const Cell &piece : pieces)
    write(targets, std::exchange(done, done + piece.size), piece);
}

void Executor::execute(const ir::Fill &statement) {
  const Term size = simplified(number(statement.size));
  if (size == 0)
    return;
  const Contents filling = Contents::filled(terms_.slice(number(statement.byte), 0, 8));
  const Targets targets = checkAccess(pointer(statement.destination), size, true);
  if (!size.isKnown() || size.value() > (isPlain(targets) ? longestInCells : longestInCellsAnywhere))
    return overlay(targets, size, filling, 0, 1);
  const Integer word = program_.pointerBytes(), start = isPlain(targets) ? targets.front().offset.value() : 0;
  for (Integer done = 0, count = 0; done < size.value(); done += count) {
    count = std::min(word - ((start + done) % word), size.value() - done);
    write(targets, done, {access().read(filling, 0, count), static_cast<unsigned>(count)});
  }
}

} // namespace unheap::bounded
