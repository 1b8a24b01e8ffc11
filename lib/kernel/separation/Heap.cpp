#include "unheap/kernel/separation/Heap.h"

#include <llvm/ADT/STLExtras.h>

namespace unheap::separation {

std::vector<const Piece *> Case::arrays() const {
  std::vector<const Piece *> found;
  for (const Piece &piece : block.pieces)
    if (piece.kind == Piece::Elements)
      found.push_back(&piece);
  return found;
}

bool Definitions::mentions(const Instance &instance, Address address) const {
  auto isIt = [&](const Value &value) { return value.isAt(address); };
  auto isInPiece = [&](const Piece &piece) { return isIt(piece.value) || llvm::any_of(piece.elements.arguments, isIt); };
  auto isInChild = [&](const Structure &child) {
    return llvm::any_of(child.arguments, isIt) ||
           (child.hole && (isIt(child.hole->root) || llvm::any_of(child.hole->arguments, isIt)));
  };
  return llvm::any_of(llvm::make_first_range(instance.refinement->own), [&](CaseId id) {
    return llvm::any_of(cases[id].block.pieces, isInPiece) || llvm::any_of(cases[id].children, isInChild);
  });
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
                 const std::optional<Expr> &index) {
  return substitute(formula, [&](ir::VarId id) -> std::optional<Expr> {
    std::size_t number = indexOf(id);
    if (number >= firstHolderSymbol)
      return holder[number - firstHolderSymbol];
    if (number >= firstNodeSymbol)
      return node ? std::optional((*node)[number - firstNodeSymbol]) : std::nullopt;
    return number == indexSymbol ? index : std::nullopt;
  });
}

} // namespace unheap::separation
