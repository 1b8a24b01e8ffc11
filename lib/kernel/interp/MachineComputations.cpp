// The values that a run computes and a prover takes to be arbitrary.
#include "Machine.h"

namespace unheap::interp {

Value Machine::addressOf(BlockId block, Integer offset) {
  const auto word = ir::Type::machine(8 * program_.pointerBytes(), false);
  if (block == 0)
    return {.number = word.wrap(offset)};
  std::optional<Integer> address = placement_.addressOf(block);
  if (!address && !isObserving_)
    address = placement_.place(block, draw(ir::Origin::Unspecified, word, {}, block).number);
  return {.number = word.wrap(address.value_or(0) + offset), .taint = address ? unspecifiedTaint : unmodelledTaint};
}

Value Machine::bytesLeft(const Value &given, bool isWrite) const {
  const Value pointer = placement_.resolve(given);
  if (!memory_.permits(pointer, 0, isWrite))
    return {.number = -1, .taint = pointer.taint};
  return {.number = std::min<Integer>(memory_.info(pointer.block).size - pointer.number, INT64_MAX),
          .taint = pointer.taint};
}

Value Machine::compute(const ir::Havoc &statement, ir::Type type) {
  const ir::Computation &computation = *statement.computation;
  llvm::SmallVector<Integer> numbers;
  Value operand;
  Taint taint = 0;
  for (const ir::Expr &expr : computation.operands) {
    operand = expr.sort() == ir::Sort::Pointer ? valueOf(expr) : evaluateNumber(expr, variables_, *this);
    taint |= operand.taint;
    numbers.push_back(operand.number);
    if (expr.sort() == ir::Sort::Pointer)
      numbers.push_back(operand.block);
  }

  Value result;
  if (computation.isFloating()) {
    result.number = computeFloat(computation.primitive, computation.operandFormat, computation.resultFormat, numbers) >>
                    computation.skippedBits;
  } else if (computation.primitive == ir::Primitive::Address) {
    result = addressOf(operand.block, operand.number);
  } else if (computation.primitive == ir::Primitive::Uninterpreted) {
    const auto [entry, isNew] = applications_.try_emplace({statement.source, {numbers.begin(), numbers.end()}});
    if (isNew)
      entry->second = draw(ir::Origin::Uninitialised, type, statement.target).number;
    result = {.number = entry->second, .taint = unspecifiedTaint};
  } else {
    result = bytesLeft(operand, computation.primitive == ir::Primitive::WritableBytes);
  }
  return {.number = type.wrap(result.number), .taint = static_cast<Taint>(result.taint | taint)};
}

} // namespace unheap::interp
