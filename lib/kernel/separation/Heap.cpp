#include "unheap/kernel/separation/Heap.h"

#include <llvm/ADT/STLExtras.h>

namespace unheap::separation {

Expr Refinement::relate(CaseId id, std::vector<Expr> first, const Expr &firstIndex, llvm::ArrayRef<Expr> second,
                        const Expr &secondIndex) const {
  auto pairs = inner.find({id, pairSlot});
  first.push_back(firstIndex);
  return implies(less(firstIndex, secondIndex), pairs != inner.end()
                                                    ? instantiate(pairs->second.at(id), second, first, secondIndex)
                                                    : ir::boolean(false));
}

std::vector<const Piece *> Case::arrays() const {
  std::vector<const Piece *> found;
  for (const Piece &piece : block.pieces)
    if (piece.kind == Piece::Elements)
      found.push_back(&piece);
  return found;
}

std::size_t Case::countMentions(Address address) const {
  std::size_t count = 0;
  auto note = [&](const Value &value) { count += value.isAt(address) ? 1 : 0; };
  forEachValue(const_cast<Block &>(block), note);
  for (const Structure &child : children)
    forEachValue(const_cast<Structure &>(child), note);
  return count;
}

bool Definitions::mentions(const Instance &instance, Address address) const {
  return llvm::any_of(llvm::make_first_range(instance.refinement->own),
                      [&](CaseId id) { return cases[id].countMentions(address) > 0; });
}

bool Definitions::onlyPassesOn(const Instance &instance, std::size_t parameter) const {
  auto address = static_cast<Address>(parameter + 1);
  return llvm::all_of(llvm::make_first_range(instance.refinement->own), [&](CaseId id) {
    std::size_t passings = 0;
    for (auto [slot, child] : llvm::enumerate(cases[id].children)) {
      if (!cases[id].continuesIn(slot))
        continue;
      if (child.arguments[parameter] != Value::at(address))
        return false;
      ++passings;
    }
    return cases[id].countMentions(address) == passings;
  });
}

std::optional<Expr> Definitions::offsetPassedFor(const Instance &instance, std::size_t parameter) const {
  std::optional<Expr> offset;
  for (CaseId id : llvm::make_first_range(instance.refinement->own)) {
    for (auto [slot, child] : llvm::enumerate(cases[id].children)) {
      if (!cases[id].continuesIn(slot))
        continue;
      const Value &passed = child.arguments[parameter];
      if (!passed.isAt(Address{}) || !passed.term.isConstant() || offset.value_or(passed.term) != passed.term)
        return std::nullopt;
      offset = passed.term;
    }
  }
  return offset;
}

Block *Configuration::blockAt(Address address) {
  auto found = std::ranges::find(blocks, address, &Block::address);
  return found == blocks.end() ? nullptr : &*found;
}

const Structure *Configuration::structureAt(Address root) const {
  auto found = std::ranges::find(structures, root, &Structure::root);
  return found == structures.end() ? nullptr : &*found;
}

std::vector<Position> Configuration::positions() const {
  std::vector<Position> stack;
  stack.reserve(frames.size());
  for (const Frame &frame : frames)
    stack.push_back(frame.position);
  return stack;
}

void forEachValue(Block &block, llvm::function_ref<void(Value &)> visit) {
  for (Piece &piece : block.pieces) {
    if (piece.kind == Piece::Cell)
      visit(piece.value);
    llvm::for_each(piece.elements.arguments, visit);
  }
}

void forEachValue(Structure &structure, llvm::function_ref<void(Value &)> visit) {
  llvm::for_each(structure.arguments, visit);
  if (structure.hole) {
    visit(structure.hole->root);
    llvm::for_each(structure.hole->arguments, visit);
  }
}

void forEachValue(Configuration &configuration, llvm::function_ref<void(Value &)> visit) {
  for (Frame &frame : configuration.frames) {
    llvm::for_each(llvm::make_second_range(frame.variables), visit);
    llvm::for_each(frame.stackBlocks, visit);
  }
  llvm::for_each(llvm::make_second_range(configuration.globals), visit);
  llvm::for_each(configuration.ghosts, visit);
  visit(configuration.result);
  for (Block &block : configuration.blocks)
    forEachValue(block, visit);
  for (Structure &structure : configuration.structures)
    forEachValue(structure, visit);
}

Expr instantiate(const Expr &formula, std::optional<llvm::ArrayRef<Expr>> node, llvm::ArrayRef<Expr> holder,
                 const std::optional<Expr> &index, llvm::ArrayRef<Expr> state) {
  return substitute(formula, [&](ir::VarId id) -> std::optional<Expr> {
    std::size_t number = indexOf(id);
    if (number >= firstHolderSymbol)
      return holder[number - firstHolderSymbol];
    if (number >= firstNodeSymbol)
      return node ? std::optional((*node)[number - firstNodeSymbol]) : std::nullopt;
    if (number == indexSymbol)
      return index;
    return state.empty() ? std::nullopt : std::optional(state[number]);
  });
}

} // namespace unheap::separation
