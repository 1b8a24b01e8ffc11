// The meaning of the operations, and the table of nodes.
#include "Terms.h"

#include "unheap/support/Error.h"

#include <llvm/ADT/Hashing.h>

#include <numeric>

namespace unheap::bounded {
namespace {

constexpr unsigned mostLeavesOfChoice = 24;
constexpr Integer greatestModulus = powerOfTwo(40);

ir::Op counterpartOf(Op op) {
  constexpr std::array arithmetic{ir::Op::Add,    ir::Op::Sub,   ir::Op::Mul,    ir::Op::Div,        ir::Op::Rem,
                                  ir::Op::BitAnd, ir::Op::BitOr, ir::Op::BitXor, ir::Op::PowerOfTwo, ir::Op::FloorDiv};
  if (op == Op::Equal || op == Op::AtMost)
    return op == Op::Equal ? ir::Op::Equal : ir::Op::LessEqual;
  return arithmetic.at(static_cast<std::size_t>(op) - static_cast<std::size_t>(Op::Add));
}

unsigned bitsOf(Integer magnitude) {
  const auto high = static_cast<std::uint64_t>(magnitude >> 64U);
  return high != 0 ? 64 + std::bit_width(high) : std::bit_width(static_cast<std::uint64_t>(magnitude));
}

unsigned widthOfRange(Integer low, Integer high) {
  return low >= 0 ? std::max(bitsOf(high), 1U) : 1 + std::max(bitsOf(~low), bitsOf(std::max(high, Integer{0})));
}

Interval rangeOfBitwise(Op op, Interval left, Interval right) {
  if (op == Op::BitAnd && (left.low >= 0 || right.low >= 0))
    return {0, std::min(left.low >= 0 ? left.high : right.high, right.low >= 0 ? right.high : left.high)};
  const Interval both = join(left, right);
  if (!both.isFinite())
    return {};
  const unsigned width = widthOfRange(both.low, both.high);
  return both.low >= 0 ? Interval::between(0, powerOfTwo(width) - 1) : Interval::of(ir::Type::machine(width, true));
}

Integer greatestDivisor(Integer left, Integer right) {
  while (right != 0)
    left = std::exchange(right, left % right);
  return left < 0 ? -left : left;
}

Congruence normalised(Integer modulus, Integer residue) {
  modulus = modulus < 0 ? -modulus : modulus;
  if (modulus == 0 || modulus > greatestModulus)
    modulus = greatestDivisor(modulus, greatestModulus);
  return {modulus, ir::applyOperation(ir::Op::Mod, {}, residue, modulus)};
}

} // namespace

Integer evaluate(Operation operation, const std::array<Integer, 3> &operands) {
  const auto [first, second, third] = operands;
  switch (operation.op) {
  case Op::Symbol:
    internalError("a symbol has no value of its own");
  case Op::Slice:
    return (first >> std::min<unsigned>(operation.first, 127)) & (powerOfTwo(operation.count) - 1);
  case Op::Signed:
    return ir::Type::machine(operation.count, true).wrap(first);
  case Op::Concat:
    return (first << operation.count) | second;
  case Op::Not:
    return first == 0 ? 1 : 0;
  case Op::And:
    return first & second;
  case Op::Ite:
    return first != 0 ? second : third;
  case Op::Float:
    return ir::computeFloat(operation.primitive, operation.operandFormat, operation.resultFormat, {first, second});
  default:
    return ir::applyOperation(counterpartOf(operation.op), {}, first, second);
  }
}

Interval rangeOf(Operation operation, const std::array<Interval, 3> &operands) {
  const auto &[first, second, third] = operands;
  switch (operation.op) {
  case Op::Symbol:
    return Interval::of(ir::Type::machine(operation.count, operation.first != 0));
  case Op::BitAnd:
  case Op::BitOr:
  case Op::BitXor:
    return rangeOfBitwise(operation.op, first, second);
  case Op::PowerOfTwo:
    return first.isWithin({0, 64}) ? Interval{powerOfTwo(first.low), powerOfTwo(first.high)}
                                   : Interval{1, powerOfTwo(64)};
  case Op::Slice:
  case Op::Signed: {
    const auto type = ir::Type::machine(operation.count, operation.op == Op::Signed);
    const unsigned shift = std::min<unsigned>(operation.first, 127);
    const Integer low = first.low >> shift, high = first.high >> shift;
    const bool isInOnePeriod = first.isFinite() && type.wrap(high) - type.wrap(low) == high - low;
    return isInOnePeriod ? Interval{type.wrap(low), type.wrap(high)} : Interval::of(type);
  }
  case Op::Concat:
    return rangeOfOperation(ir::Op::Mul, {}, first, Interval::of(powerOfTwo(operation.count))) + second;
  case Op::Equal:
  case Op::AtMost: {
    const std::optional<bool> truth = truthOfComparison(counterpartOf(operation.op), first - second);
    return truth ? Interval::of(Integer{*truth}) : Interval{0, 1};
  }
  case Op::Not:
    return Interval::of(1) - first;
  case Op::And:
    return {std::min(first.low, second.low), std::min(first.high, second.high)};
  case Op::Ite:
    return !first.isSingleton() ? join(second, third) : first.low != 0 ? second : third;
  case Op::Float:
    return operation.primitive == ir::Primitive::FloatToInteger
               ? Interval{-powerOfTwo(64), powerOfTwo(64) - 1}
               : Interval{0, powerOfTwo(layoutOf(operation.resultFormat).bits()) - 1};
  default:
    return rangeOfOperation(counterpartOf(operation.op), {}, first, second);
  }
}

bool isExpressible(ir::Primitive primitive) { return primitive <= ir::Primitive::FloatToInteger; }

unsigned Terms::width(Term term) const {
  return term.isKnown() ? widthOfRange(term.value(), term.value()) : (*this)[term].width;
}

unsigned Terms::widthOf(const Node &node) const {
  if (node.range.isFinite())
    return widthOfRange(node.range.low, node.range.high);
  const unsigned first = width(node.operands[0]), second = width(node.operands[1]);
  if (node.op() == Op::Mul || node.op() == Op::Concat)
    return first + second + node.operation.count + 1;
  return std::max({first, second, width(node.operands[2])}) + 2;
}

Congruence Terms::congruenceOf(Operation operation, const Operands &operands) const {
  auto at = [&](std::size_t index) {
    const Congruence exact = congruence(operands.at(index));
    const bool isModest = exact.residue > -greatestModulus && exact.residue < greatestModulus;
    return isModest ? exact : normalised(exact.modulus, exact.residue);
  };
  const Congruence left = at(operation.op == Op::Ite ? 1 : 0), right = at(operation.op == Op::Ite ? 2 : 1);
  const Integer common = greatestDivisor(left.modulus, right.modulus);
  switch (operation.op) {
  case Op::Add:
    return normalised(common, left.residue + right.residue);
  case Op::Sub:
    return normalised(common, left.residue - right.residue);
  case Op::Mul:
    return normalised(greatestDivisor(left.modulus * right.modulus,
                                      greatestDivisor(left.modulus * right.residue, right.modulus * left.residue)),
                      left.residue * right.residue);
  case Op::Ite:
    return normalised(greatestDivisor(common, left.residue - right.residue), left.residue);
  case Op::Slice:
  case Op::Signed:
    return operation.first != 0 ? Congruence{}
                                : normalised(greatestDivisor(left.modulus, powerOfTwo(operation.count)), left.residue);
  case Op::Concat:
    return normalised(greatestDivisor(right.modulus, powerOfTwo(operation.count)), right.residue);
  case Op::BitAnd:
    return operands[1].isKnown() ? normalised(operands[1].value() & -operands[1].value(), 0) : Congruence{};
  default:
    return {};
  }
}

Term Terms::make(Operation operation, Operands operands) {
  llvm::hash_code code = llvm::hash_combine(operation.op, operation.first, operation.count, operation.primitive);
  for (Term operand : operands)
    code = llvm::hash_combine(code, static_cast<std::uint64_t>(operand.value()),
                              static_cast<std::uint64_t>(operand.value() >> 64U));
  std::uint64_t key = static_cast<std::uint64_t>(code) >> 1U;
  for (auto found = byHash_.find(key); found != byHash_.end(); found = byHash_.find(++key))
    if (const Node &known = nodes_[found->second]; known.operation == operation && known.operands == operands)
      return Term::ofNode(found->second);

  Node node{operation, operands, rangeOf(operation, {range(operands[0]), range(operands[1]), range(operands[2])})};
  if (node.range.isSingleton())
    return node.range.low;
  node.congruence = congruenceOf(operation, operands);
  node.width = widthOf(node);
  if (operation.op == Op::Ite) {
    auto leavesOf = [&](Term arm) {
      return arm.isKnown() ? 1 : isChoiceOfConstants(arm) ? (*this)[arm].constants : mostLeavesOfChoice;
    };
    const unsigned leaves = leavesOf(operands[1]) + leavesOf(operands[2]);
    node.constants = leaves <= mostLeavesOfChoice ? leaves : 0;
  }
  byHash_[key] = nodes_.size();
  nodes_.push_back(node);
  return Term::ofNode(nodes_.size() - 1);
}

Term Terms::symbol(unsigned bits, bool isSigned) {
  const Operation operation{Op::Symbol, static_cast<std::uint8_t>(isSigned), static_cast<std::uint8_t>(bits)};
  nodes_.push_back({operation, {}, rangeOf(operation, {}), {}, bits});
  return Term::ofNode(nodes_.size() - 1);
}

Term Terms::floating(Operation operation, Term left, Term right) { return make(operation, {left, right}); }

std::pair<Term, Integer> Terms::split(Term term) const {
  if (term.isKnown())
    return {0, term.value()};
  const Node &node = (*this)[term];
  if (node.op() == Op::Add && node.operands[1].isKnown() && !node.operands[0].isKnown())
    return {node.operands[0], node.operands[1].value()};
  return {term, 0};
}

Term Terms::mapChoice(Term choice, llvm::function_ref<Term(Term)> map) {
  if (choice.isKnown())
    return map(choice);
  const auto [condition, whenTrue, whenFalse] = (*this)[choice].operands;
  const Term first = mapChoice(whenTrue, map);
  return ite(condition, first, mapChoice(whenFalse, map));
}

} // namespace unheap::bounded
