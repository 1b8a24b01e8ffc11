#include "unheap/kernel/separation/Sharing.h"

#include "unheap/kernel/separation/Contents.h"

namespace unheap::separation {
namespace {

using ir::constant;

bool isWritable(const ir::Shape::Member &member) { return !member.type.isPointer() && member.count == 1; }

} // namespace

const ir::Shape *lenderOf(const Path &path, const Value &pointer) {
  for (const Loan &loan : path.loans)
    if (pointer.isAt(loan.address) && !path.areLoansOver && path.blockAt(loan.address) == nullptr)
      return &path.world->program.shapes[loan.type];
  return nullptr;
}

bool mayBeLent(const Path &path, const Value &pointer, ir::ShapeId type) {
  const ir::Shape &shape = path.world->program.shapes[type];
  if (path.areLoansOver)
    return true;
  if (pointer.kind != Value::Pointer || !pointer.term.isConstant(0))
    return false;
  const Block *block = path.blockAt(pointer.address());
  return block != nullptr ? block->isLive && block->lentAs == type &&
                                path.facts.entails(lessEqual(constant(shape.size), block->size))
                          : lenderOf(path, pointer) == &shape;
}

bool isWritableWhenLent(const ir::Program &program, const ir::Shape &type, const Expr &offset, Integer width) {
  return llvm::any_of(type.members, [&](const ir::Shape::Member &member) {
    return isWritable(member) && offset.isConstant(member.offset) && width == program.bytesOf(member.type) &&
           member.offset + width <= type.size;
  });
}

void forgetLentBytes(Path &path, Block &block) {
  const ir::Program &program = path.world->program;
  if (!block.lentAs)
    return;
  path.require(lessEqual(constant(program.shapes[*block.lentAs].size), block.size), "a block has the size of its type");
  bool maySplit = std::exchange(path.maySplit, false);
  for (const ir::Shape::Member &member : program.shapes[*block.lentAs].members)
    if (isWritable(member))
      overwrite(path, block, {{Piece::Unknown, constant(member.offset)}},
                constant(member.offset + program.bytesOf(member.type)));
  path.maySplit = maySplit;
}

} // namespace unheap::separation
