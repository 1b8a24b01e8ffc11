#include "unheap/kernel/separation/Reach.h"

#include "unheap/kernel/separation/Contents.h"

namespace unheap::separation {
namespace {

bool isNear(const Path &path, const Value &pointer) {
  Expr low = ir::constant(-ir::holdingMargin), high = ir::constant(0);
  if (const Block *block = path.blockAt(pointer.address()))
    high = block->size;
  else if (const Structure *structure = path.structureAt(pointer.address()))
    low = low - ir::constant(path.world->definitions.predicates[structure->predicate].entry);
  return path.facts.entails(lessEqual(low, pointer.term) && lessEqual(pointer.term, high));
}

bool hasCountedPointers(const Path &path, Address address) {
  auto anyCounts = [&](const Refinement::Nodes &nodes) {
    return llvm::any_of(llvm::make_first_range(nodes),
                        [&](CaseId id) { return !path.world->definitions.cases[id].counted.empty(); });
  };
  auto counts = [&](const Instance &instance) {
    return instance.refinement && (anyCounts(instance.refinement->own) ||
                                   llvm::any_of(llvm::make_second_range(instance.refinement->inner), anyCounts));
  };
  if (const Block *block = path.blockAt(address))
    return llvm::any_of(block->pieces, [&](const Piece &piece) { return counts(piece.elements); });
  return path.structureAt(address) != nullptr && counts(*path.structureAt(address));
}

/// What the back links of a structure lead to, from its root or from the last node of a segment.
std::vector<Value> reachedBackwards(const Path &path, Address from) {
  const Definitions &definitions = path.world->definitions;
  std::vector<Value> reached;
  for (const Structure &structure : path.structures) {
    for (std::size_t parameter = 0; parameter < structure.arguments.size(); ++parameter) {
      auto storesIt = [&](CaseId id) {
        Value link = Value::at(static_cast<Address>(parameter + 1));
        return std::ranges::count(definitions.cases[id].block.pieces, link, &Piece::value) > 0;
      };
      if (!llvm::all_of(llvm::make_first_range(structure.refinement->own), storesIt))
        continue;
      if (structure.root == from && path.facts.entails(less(ir::constant(0), structure.size)))
        reached.push_back(structure.arguments[parameter]);
      if (structure.hole && structure.hole->arguments[parameter].isAt(from) &&
          definitions.offsetPassedFor(structure, parameter))
        reached.push_back(Value::at(structure.root));
    }
  }
  return reached;
}

bool isLiveHeap(const Block &block) { return block.isLive && block.storage == ir::Storage::Heap; }

} // namespace

// Within a structure, every node is reachable from the root, and so is the hole: the reader of a proof sees to that.
llvm::DenseSet<Address> heldAddresses(const Path &path, bool isAtEnd) {
  llvm::DenseSet<Address> held;
  std::vector<Address> pending;
  auto hold = [&](const Value &value) {
    if (value.kind == Value::Pointer && !held.contains(value.address()) && (!isAtEnd || isNear(path, value))) {
      held.insert(value.address());
      pending.push_back(value.address());
    }
  };
  for (const Frame &frame : path.frames)
    llvm::for_each(llvm::make_second_range(frame.variables), hold);
  llvm::for_each(llvm::make_second_range(path.globals), hold);
  llvm::for_each(path.ghosts, hold);
  for (const Block &block : path.blocks)
    if (block.storage != ir::Storage::Heap)
      hold(Value::at(block.address));
  auto follow = [&](bool isByCount) {
    while (!pending.empty()) {
      Address address = pending.back();
      pending.pop_back();
      // A block cannot be held by the counted pointers that it leads to itself.
      if (isByCount && hasCountedPointers(path, address)) {
        held.erase(address);
        continue;
      }
      if (const Block *block = path.blockAt(address))
        for (const Piece &piece : block->pieces)
          hold(piece.value);
      if (const Structure *structure = path.structureAt(address); structure != nullptr && structure->hole)
        hold(structure->hole->root);
      // Nothing says how near its node a back link points.
      if (!isAtEnd)
        llvm::for_each(reachedBackwards(path, address), hold);
    }
  };
  follow(/*isByCount=*/false);
  for (const Block &block : path.blocks)
    if (path.facts.entails(less(ir::constant(0), block.references)))
      hold(Value::at(block.address));
  follow(/*isByCount=*/true);
  return held;
}

void requireNoneLost(const Path &path, bool isAtEnd) {
  if (!path.world->properties.contains(ir::Property::ValidMemtrack))
    return;
  llvm::DenseSet<Address> held = heldAddresses(path, isAtEnd);
  for (const Block &block : path.blocks)
    if (isLiveHeap(block) && !held.contains(block.address))
      path.alarm("no block is lost");
  for (const Structure &structure : path.structures)
    if (!held.contains(structure.root))
      path.require(lessEqual(structure.size, ir::constant(0)), "no block is lost");
}

void requireAllFreed(Path &path) {
  if (!path.world->properties.contains(ir::Property::ValidMemcleanup))
    return;
  for (const Block &block : path.blocks) {
    if (isLiveHeap(block))
      path.alarm("every block is freed");
    discard(path, block);
  }
  for (const Structure &structure : path.structures)
    path.require(lessEqual(structure.size, ir::constant(0)), "every block is freed");
}

} // namespace unheap::separation
