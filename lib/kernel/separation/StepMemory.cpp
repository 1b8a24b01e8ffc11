// The statements on blocks.
#include "Step.h"

#include "unheap/kernel/separation/Contents.h"
#include "unheap/kernel/separation/Sharing.h"

namespace unheap::separation {

using ir::constant;

const Block &Step::accessed(const Value &pointer, const Expr &size) {
  if (pointer.kind != Value::Pointer)
    path_.alarm("the pointer is not null");
  path_.materialise(pointer.address());
  const Block *block = path_.find(pointer.address());
  if (block == nullptr || !block->isLive)
    path_.alarm("the pointer points to a live block");
  Expr zero = constant(0);
  path_.require(lessEqual(zero, pointer.term) && lessEqual(zero, size) && lessEqual(pointer.term + size, block->size),
                "the access stays within its block");
  if (block->lentAs)
    forgetLentBytes(path_, *path_.blockAt(block->address));
  return *block;
}

Block &Step::written(const Value &pointer, const Expr &size) {
  if (accessed(pointer, size).isReadOnly)
    path_.alarm("the block may be written");
  return *path_.blockAt(pointer.address());
}

Block *Step::freeable(const Value &pointer) {
  if (pointer.kind == Value::Number && path_.facts.entails(equal(pointer.term, constant(0))))
    return nullptr;
  Block *block = nullptr;
  if (pointer.kind == Value::Pointer) {
    path_.materialise(pointer.address());
    block = path_.blockAt(pointer.address());
  }
  if (block == nullptr || !block->isLive || block->storage != ir::Storage::Heap ||
      !path_.facts.entails(equal(pointer.term, constant(0))))
    path_.alarm("the pointer is one that may be freed");
  return block;
}

void Step::kill(Block &block) {
  path_.require(equal(block.references, constant(0)), "no node points to the block any more");
  path_.areLoansOver |= block.lentAs.has_value();
  discard(path_, block);
  block.isLive = false;
  block.pieces.clear();
}

void Step::release(const Value &pointer) {
  if (pointer.kind != Value::Pointer)
    return;
  Block *block = path_.blockAt(pointer.address());
  if (block == nullptr)
    path_.alarm("the block of a variable is still known where its life ends");
  kill(*block);
  std::erase(path_.frames.back().stackBlocks, Value::at(pointer.address()));
}

bool Step::execute(const ir::Allocate &statement) {
  Expr size = evaluator_.term(statement.size);
  path_.require(lessEqual(constant(0), size), "the size of a block is not negative");
  std::optional<Address> fixed = executor_.heldStatic_[statement.target];
  Block block{.address = fixed ? *fixed : path_.freshAddress(),
              .storage = statement.storage,
              .label = executor_.guide_.labelOf(path_, statement, size),
              .size = size,
              .pieces = {statement.zeroed ? Piece{Piece::Filled, constant(0), Value::integer(constant(0))}
                                          : Piece{Piece::Unknown, constant(0)}}};
  if (statement.storage == ir::Storage::Heap && llvm::is_contained(path_.world->definitions.lentTypes, statement.shape))
    block.lentAs = statement.shape;
  if (statement.storage == ir::Storage::Stack)
    path_.frames.back().stackBlocks.push_back(Value::at(block.address));
  if (!fixed)
    evaluator_.set(statement.target, Value::at(block.address));
  path_.blocks.push_back(std::move(block));
  return advance();
}

bool Step::execute(const ir::Free &statement) {
  if (Block *block = freeable(evaluator_.pointer(statement.pointer)))
    kill(*block);
  return advance();
}

bool Step::execute(const ir::Release &statement) {
  release(evaluator_.pointer(statement.pointer));
  return advance();
}

bool Step::execute(const ir::Protect &statement) {
  Value pointer = evaluator_.pointer(statement.pointer);
  written(pointer, constant(0)).isReadOnly = true;
  return advance();
}

bool Step::execute(const ir::Measure &statement) {
  Value pointer = evaluator_.pointer(statement.pointer), size = Value::integer(constant(0));
  if (statement.isForRealloc)
    freeable(pointer);
  if (pointer.kind == Value::Pointer) {
    path_.materialise(pointer.address());
    const Block *block = path_.find(pointer.address());
    size.term = block != nullptr ? block->size : path_.facts.fresh({0, ir::Interval::infinity});
  }
  evaluator_.set(statement.target, size);
  return advance();
}

bool Step::execute(const ir::Load &statement) {
  ir::Type type = path_.world->program.variables[statement.target].type;
  Value pointer = evaluator_.pointer(statement.pointer);
  if (const ir::Shape *lender = lenderOf(path_, pointer)) {
    path_.require(lessEqual(constant(0), pointer.term) &&
                      lessEqual(pointer.term + constant(path_.world->program.bytesOf(type)), constant(lender->size)),
                  "the access stays within its block");
    evaluator_.set(statement.target, path_.freshValue(type));
    return advance();
  }
  const Block &block = accessed(pointer, constant(path_.world->program.bytesOf(type)));
  executor_.guide_.noteAccess(block, pointer.term, type);
  executor_.guide_.noteLoad(block, pointer.term);
  Block *changing = path_.blockAt(block.address);
  evaluator_.set(statement.target, changing != nullptr ? read(path_, *changing, pointer.term, type)
                                                       : readConstant(path_, block, pointer.term, type));
  return advance();
}

bool Step::execute(const ir::Store &statement) {
  unsigned bytes = path_.world->program.bytesOf(statement.type);
  Value pointer = evaluator_.pointer(statement.pointer);
  Value value = evaluator_.value(statement.type.isPointer() ? statement.value : wrap(statement.type, statement.value));
  if (value.kind == Value::Number)
    value.term = path_.facts.apply(wrap(path_.world->numberType(), value.term));
  if (const ir::Shape *lender = lenderOf(path_, pointer);
      lender != nullptr && isWritableWhenLent(path_.world->program, *lender, pointer.term, bytes))
    return advance();
  Block &block = written(pointer, constant(bytes));
  executor_.guide_.noteAccess(block, pointer.term, statement.type);
  // The old element may be what relates the others to each other.
  if (llvm::any_of(block.pieces, [](const Piece &piece) {
        return piece.kind == Piece::Elements && piece.elements.refinement->family != 0;
      }))
    read(path_, block, pointer.term, statement.type);
  Piece cell{Piece::Cell, pointer.term, value, cellTypeFor(statement.type), {}, ++path_.stores};
  overwrite(path_, block, {cell}, pointer.term + constant(bytes));
  forgetLentBytes(path_, block);
  return advance();
}

bool Step::execute(const ir::Copy &statement) {
  Expr size = evaluator_.term(statement.size);
  if (path_.decide(equal(size, constant(0))))
    return advance();
  Value to = evaluator_.pointer(statement.destination), from = evaluator_.pointer(statement.source);
  const Block &source = accessed(from, size);
  Block &destination = written(to, size);
  executor_.guide_.noteCopy(destination, to.term, source, from.term, size);
  if (Block *changing = path_.blockAt(from.address())) {
    copy(path_, destination, to.term, *changing, from.term, size);
  } else {
    Block bytes = source;
    copy(path_, destination, to.term, bytes, from.term, size);
  }
  forgetLentBytes(path_, destination);
  return advance();
}

bool Step::execute(const ir::Fill &statement) {
  Expr size = evaluator_.term(statement.size);
  if (path_.decide(equal(size, constant(0))))
    return advance();
  Value to = evaluator_.pointer(statement.destination), byte = evaluator_.value(statement.byte);
  overwrite(path_, written(to, size), {{Piece::Filled, to.term, byte}}, plus(to.term, size));
  return advance();
}

} // namespace unheap::separation
