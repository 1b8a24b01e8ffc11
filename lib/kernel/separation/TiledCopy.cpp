#include "TiledCopy.h"

#include "unheap/kernel/separation/Linear.h"

#include <llvm/ADT/STLExtras.h>

namespace unheap::separation {
namespace {

using ir::Expr;

std::optional<Integer> bytesBetween(const Expr &from, const Expr &to) {
  auto split = [](const Expr &pointer) {
    return pointer.op() == ir::Op::Advance ? std::pair(pointer.operand(0), pointer.operand(1))
                                           : std::pair(pointer, ir::constant(0));
  };
  return split(from).first == split(to).first ? distance(split(from).second, split(to).second) : std::nullopt;
}

} // namespace

std::optional<TiledCopy> findTiledCopy(const ir::Program &program, llvm::ArrayRef<const ir::Stmt *> statements) {
  std::size_t count = statements.take_while([](const ir::Stmt *statement) { return statement->is<ir::Load>(); }).size();
  if (count < 2 || statements.size() < 2 * count || !statements[count]->is<ir::Store>())
    return std::nullopt;
  TiledCopy found{{statements[count]->as<ir::Store>()->pointer, statements.front()->as<ir::Load>()->pointer}};
  std::vector<std::pair<Integer, Integer>> tiles;
  for (auto [first, second] : llvm::zip(statements.take_front(count), statements.drop_front(count))) {
    const auto &load = *first->as<ir::Load>();
    const auto *store = second->as<ir::Store>();
    std::optional<Integer> offset = bytesBetween(found.copy.source, load.pointer);
    ir::Type type = program.variables[load.target].type;
    if (!offset || *offset < 0 || store == nullptr || store->value != program.ref(load.target) || store->type != type ||
        type.bits % 8 != 0 || bytesBetween(found.copy.destination, store->pointer) != offset ||
        llvm::is_contained(found.temporaries, load.target))
      return std::nullopt;
    tiles.emplace_back(*offset, *offset + program.bytesOf(type));
    found.temporaries.push_back(load.target);
  }
  bool isAsCopy = true, overlap = false;
  for (const ir::Stmt *statement : statements.take_front(2 * count))
    forEachVariable(statement->is<ir::Load>() ? statement->as<ir::Load>()->pointer
                                              : statement->as<ir::Store>()->pointer,
                    [&](ir::VarId variable) { isAsCopy &= !llvm::is_contained(found.temporaries, variable); });
  Integer size = 0;
  llvm::sort(tiles);
  for (auto [start, end] : tiles) {
    isAsCopy &= start <= size;
    overlap |= start < size;
    size = std::max(size, end);
  }
  found.copy.size = ir::constant(size);
  return isAsCopy && overlap ? std::optional(std::move(found)) : std::nullopt;
}

} // namespace unheap::separation
