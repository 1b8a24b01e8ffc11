#include "Faults.h"
#include "Machine.h"

#include <llvm/ADT/STLExtras.h>

namespace unheap::interp {

// ---- Leaks ----

void Machine::drop(BlockId block) {
  if (tracksLeaks_ && block > 0)
    leaks_.drop({block, steps_, location_});
}

void Machine::dropOverwritten(const Value &start, Integer size) {
  if (tracksLeaks_)
    memory_.forEachReferent(start, static_cast<std::uint64_t>(size), [this](BlockId block) { drop(block); });
}

void Machine::kill(BlockId block) {
  dropOverwritten({.block = block}, memory_.info(block).size);
  memory_.kill(block, location_, steps_);
  if (addresses_)
    addresses_->vacate(block, memory_.info(block));
}

std::vector<Value> Machine::roots() const {
  std::vector<Value> values;
  for (const auto &[block, address] : placement_.addresses())
    if (block > 0)
      values.push_back({.block = block});
  for (const Value &value : llvm::concat<const Value>(variables_, shadowed_))
    if (value.block > 0)
      values.push_back(value);
  return values;
}

void Machine::checkForLoss() {
  if (!tracksLeaks_)
    return;
  std::optional<Loss> loss = leaks_.firstLoss(memory_, roots());
  if (!loss)
    return;
  location_ = loss->location;
  violate(ir::Property::ValidMemtrack, describeLeak(program_, memory_.info(loss->block), "is lost"), loss->block);
  outcome_.violation->step = loss->step;
}

void Machine::finish() {
  if (BlockId block = tracksLeaks_ ? firstStrayBlock(memory_, roots()) : 0)
    return violate(ir::Property::ValidMemtrack,
                   describeLeak(program_, memory_.info(block), "is lost: no pointer points into it"), block);
  if (options_.properties.contains(ir::Property::ValidMemcleanup))
    for (BlockId block = 1; block <= memory_.count(); ++block)
      if (memory_.isLiveHeap(block))
        return violate(ir::Property::ValidMemcleanup, describeLeak(program_, memory_.info(block), "is never freed"),
                       block);
  end(Ending::Finished);
}

// ---- Blocks and bytes ----

std::optional<Value> Machine::peek(BlockId block, Integer offset, ir::Type type) const {
  Value pointer{.number = offset, .block = block};
  return memory_.permits(pointer, program_.bytesOf(type), false) ? memory_.load(pointer, type) : std::nullopt;
}

bool Machine::haveSameAddress(BlockId left, BlockId right) {
  bool areSame = addresses_ && addresses_->areSame(left, right);
  outcome_.inputs.reusesAddresses |= areSame;
  return areSame;
}

bool Machine::isImpossiblyLarge(BlockId block) const {
  return block > 0 && memory_.info(block).size >= powerOfTwo((8 * program_.pointerBytes()) - 1);
}

bool Machine::checkAccess(const Value &pointer, Integer size, bool isWrite) {
  if (memory_.permits(pointer, size, isWrite))
    return true;
  fault(ir::Property::ValidDeref, pointer.block, [&] { return describeBadAccess(memory_, pointer, size, isWrite); });
  return false;
}

/// False for null too, which is no fault.
bool Machine::checkFreeable(const Value &pointer) {
  if (pointer.number == 0 && (pointer.block == 0 || memory_.isLiveHeap(pointer.block)))
    return pointer.block != 0;
  fault(ir::Property::ValidFree, pointer.block, [&] { return describeBadFree(memory_, pointer); });
  return false;
}

bool Machine::spendOnBytes(Integer size) {
  if (steps_ + (size / 8) > options_.maxSteps) {
    end(Ending::OutOfSteps);
    return false;
  }
  steps_ += static_cast<std::uint64_t>(size / 8);
  return true;
}

void Machine::execute(const ir::Allocate &statement) {
  const Integer alignment = statement.alignment ? valueOf(*statement.alignment).number : 1;
  BlockId block =
      memory_.allocate({.allocation = &statement,
                        .size = decide(statement.size).number,
                        .alignment = static_cast<std::uint32_t>(std::clamp<Integer>(alignment, 1, 1U << 30U)),
                        .allocatedAt = location_,
                        .allocatedStep = steps_});
  if (statement.storage == ir::Storage::Stack)
    stackBlocks_.push_back(block);
  if (addresses_)
    addresses_->place(memory_.info(block), statement.resizes ? measured_ : 0);
  assign(statement.target, {.block = block});
}

void Machine::execute(const ir::Free &statement) {
  if (Value pointer = decidePointer(statement.pointer); checkFreeable(pointer))
    kill(pointer.block);
}

void Machine::execute(const ir::Measure &statement) {
  Value pointer = decidePointer(statement.pointer);
  BlockId block = pointer.block;
  if (statement.isForRealloc)
    block = measured_ = checkFreeable(pointer) ? block : 0;
  set(statement.target, block > 0 ? memory_.info(block).size : 0);
}

void Machine::execute(const ir::Release &statement) {
  if (BlockId block = valueOf(statement.pointer).block; block > 0 && memory_.info(block).isLive)
    kill(block);
}

void Machine::execute(const ir::Protect &statement) {
  if (BlockId block = valueOf(statement.pointer).block; block > 0)
    memory_.protect(block);
}

void Machine::execute(const ir::Load &statement) {
  Value pointer = decidePointer(statement.pointer);
  ir::Type type = program_.variables[statement.target].type;
  if (!checkAccess(pointer, program_.bytesOf(type), false)) {
    if (!hasEnded_) {
      // The outcome names the invalid access, which says more than "uninitialised" would.
      Value arbitrary = draw(ir::Origin::Uninitialised, type, statement.target);
      // Freed memory mostly keeps its bytes, so a run that needs others shows no bug.
      const bool isFreed = pointer.block > 0 && !memory_.info(pointer.block).isLive;
      arbitrary.taint = isFreed ? unmodelledTaint : 0;
      assign(statement.target, arbitrary);
    }
    return;
  }
  std::optional<Value> value = memory_.load(pointer, type);
  if (!value) {
    Value drawn = draw(ir::Origin::Uninitialised, type, statement.target);
    if (memory_.isUnsetInput(pointer, type))
      drawn.taint = inputTaint;
    memory_.settle(pointer, type, drawn);
    value = memory_.load(pointer, type);
  }
  assign(statement.target, *value);
}

void Machine::execute(const ir::Store &statement) {
  Value pointer = decidePointer(statement.pointer);
  unsigned size = program_.bytesOf(statement.type);
  if (!checkAccess(pointer, size, true))
    return;
  dropOverwritten(pointer, size);
  memory_.store(pointer, statement.type, valueOf(statement.value));
}

void Machine::execute(const ir::Copy &statement) {
  Integer size = decide(statement.size).number;
  if (size == 0)
    return;
  Value destination = decidePointer(statement.destination);
  Value source = decidePointer(statement.source);
  if (!checkAccess(source, size, false) || !checkAccess(destination, size, true) || !spendOnBytes(size))
    return;
  dropOverwritten(destination, size);
  memory_.copy(destination, source, static_cast<std::uint64_t>(size));
}

void Machine::execute(const ir::Fill &statement) {
  Integer size = decide(statement.size).number;
  if (size == 0)
    return;
  Value destination = decidePointer(statement.destination);
  if (!checkAccess(destination, size, true) || (size != memory_.info(destination.block).size && !spendOnBytes(size)))
    return;
  const Value byte = evaluateNumber(statement.byte, variables_, *this);
  dropOverwritten(destination, size);
  memory_.fill(destination, byte, static_cast<std::uint64_t>(size));
}

// ---- Objects ----

std::optional<Integer> Machine::field(ir::RegionId region, Integer address, ir::FieldId field, Integer index) const {
  if (!objects_.exists({region, address}))
    return std::nullopt;
  const std::optional<Value> &value = objects_.read({region, address}, field, index);
  return value ? std::optional(value->number) : std::nullopt;
}

void Machine::execute(const ir::New &statement) {
  ObjectRef object = objects_.create(statement.region);
  for (const ir::FieldValue &initial : statement.values)
    objects_.write(object, initial.field, std::nullopt, valueOf(initial.value));
  set(program_.regions[statement.region].counter, object.address);
  set(statement.target, object.address);
}

void Machine::execute(const ir::Read &statement) {
  const ir::Place &place = statement.place;
  ObjectRef object{place.region, decide(place.address).number};
  std::optional<Integer> index = place.index ? std::optional(decide(*place.index).number) : std::nullopt;
  bool exists = objects_.exists(object);
  for (const auto &[field, target] : statement.targets) {
    std::optional<Value> value = exists ? objects_.read(object, field, index) : std::nullopt;
    if (!value) {
      const ir::Field &unset = program_.regions[place.region].fields[field];
      value = draw(ir::Origin::Uninitialised, unset.pointsTo ? ir::Type::pointer() : unset.type, target);
      // An arbitrary address, like an arbitrary pointer, is that of no object.
      if (unset.pointsTo)
        value->number = std::exchange(value->block, 0);
      if (exists)
        objects_.write(object, field, index, *value);
    }
    assign(target, *value);
  }
}

void Machine::execute(const ir::Write &statement) {
  const ir::Place &place = statement.place;
  ObjectRef object{place.region, decide(place.address).number};
  std::optional<Integer> index = place.index ? std::optional(decide(*place.index).number) : std::nullopt;
  if (objects_.exists(object))
    for (const auto &[field, value] : statement.values)
      objects_.write(object, field, index, valueOf(value));
}

void Machine::execute(const ir::AssertTracked &statement) {
  if (!options_.properties.contains(ir::Property::ValidMemtrack))
    return;
  std::vector<ObjectRef> roots;
  roots.reserve(statement.roots.size());
  for (const ir::Root &root : statement.roots)
    roots.push_back({root.region, valueOf(root.address).number});
  if (std::optional<ObjectRef> lost = objects_.findLost(std::move(roots)))
    violate(ir::Property::ValidMemtrack,
            "object " + toString(lost->address) + " of " + program_.regions[lost->region].name + " is lost");
}

} // namespace unheap::interp
