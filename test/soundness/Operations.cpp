#include "Operations.h"

#include <llvm/ADT/APSInt.h>
#include <llvm/ADT/StringExtras.h>

#include <functional>
#include <random>

namespace unheap::test {
namespace {

using ir::Expr;
using ir::Op;
using ir::Type;
using llvm::APInt;

constexpr unsigned exactBits = 256;

APInt exactly(Integer value) { return {exactBits, toString(value), 10}; }

APInt wrapped(const APInt &value, Type type) {
  return type.isSigned ? value.trunc(type.bits).sext(exactBits) : value.trunc(type.bits).zext(exactBits);
}

APInt euclideanRest(const APInt &a, const APInt &b) { return (a.srem(b.abs()) + b.abs()).srem(b.abs()); }
APInt power(const APInt &exponent) { return exponent.ule(64) ? exactly(1).shl(exponent) : exactly(1); }

Expr node(Op op, llvm::ArrayRef<Expr> operands, Type type = Type::unbounded()) {
  return Expr::make(op, type, 0, operands);
}
Expr truthOf(Op op, const Expr &a, const Expr &b) {
  return node(Op::Ite, {node(op, {a, b}, Type::boolean()), ir::constant(1), ir::constant(0)});
}

struct Operator {
  const char *name;
  std::function<Expr(const Expr &, const Expr &)> build;
  std::function<APInt(const APInt &, const APInt &)> meaning;
  std::function<bool(Integer)> takesInPrograms = [](Integer) { return true; };
};

std::vector<Operator> operatorsAt(Type type) {
  auto plain = [](Op op, Type as = Type::unbounded()) {
    return [=](const auto &a, const auto &b) { return node(op, {a, b}, as); };
  };
  auto wrapping = [=](Op op) {
    return [=](const auto &a, const auto &b) { return node(Op::Wrap, {node(op, {a, b})}, type); };
  };
  auto unlessZero = [](auto meaning) {
    return [=](const APInt &a, const APInt &b) { return b.isZero() ? b : meaning(a, b); };
  };
  auto comparing = [](Op op) { return [=](const auto &a, const auto &b) { return truthOf(op, a, b); }; };
  auto isNonZero = [](Integer b) { return b != 0; };
  auto isPositive = [](Integer b) { return b > 0; };
  auto isCount = [=](Integer b) { return b >= 0 && b < type.bits; };
  Type other = Type::machine(type.bits, !type.isSigned), narrow = Type::machine(5, true);
  return {
      {"+", wrapping(Op::Add), [=](const auto &a, const auto &b) { return wrapped(a + b, type); }},
      {"-", wrapping(Op::Sub), [=](const auto &a, const auto &b) { return wrapped(a - b, type); }},
      {"*", wrapping(Op::Mul), [=](const auto &a, const auto &b) { return wrapped(a * b, type); }},
      {"/", plain(Op::Div), unlessZero([](const auto &a, const auto &b) { return a.sdiv(b); }), isNonZero},
      {"%", plain(Op::Rem), unlessZero([](const auto &a, const auto &b) { return a.srem(b); }), isNonZero},
      {"floordiv", plain(Op::FloorDiv),
       unlessZero([](const auto &a, const auto &b) { return (a - euclideanRest(a, b)).sdiv(b); }), isPositive},
      {"mod", plain(Op::Mod), unlessZero(euclideanRest), isPositive},
      {"&", plain(Op::BitAnd, type), [](const auto &a, const auto &b) { return a & b; }},
      {"|", plain(Op::BitOr, type), [](const auto &a, const auto &b) { return a | b; }},
      {"^", plain(Op::BitXor, type), [](const auto &a, const auto &b) { return a ^ b; }},
      {"<<",
       [=](const auto &a, const auto &b) {
         return node(Op::Wrap, {node(Op::Mul, {a, node(Op::PowerOfTwo, {b})})}, type);
       },
       [=](const auto &a, const auto &b) { return wrapped(a * power(b), type); }, isCount},
      {">>", [](const auto &a, const auto &b) { return node(Op::FloorDiv, {a, node(Op::PowerOfTwo, {b})}); },
       [](const auto &a, const auto &b) { return a.ashr(power(b).logBase2()); }, isCount},
      {"change of sign", [=](const auto &a, const auto &) { return node(Op::Wrap, {a}, other); },
       [=](const auto &a, const auto &) { return wrapped(a, other); }},
      {"narrowing", [=](const auto &a, const auto &) { return node(Op::Wrap, {a}, narrow); },
       [=](const auto &a, const auto &) { return wrapped(a, narrow); }},
      {"==", comparing(Op::Equal), [](const auto &a, const auto &b) { return exactly(a == b); }},
      {"<", comparing(Op::Less), [](const auto &a, const auto &b) { return exactly(a.slt(b)); }},
      {"<=", comparing(Op::LessEqual), [](const auto &a, const auto &b) { return exactly(a.sle(b)); }},
  };
}

std::vector<Integer> boundariesOf(Type type) {
  std::vector<Integer> values = {type.min(), type.min() + 1, type.max() - 1, type.max(), type.max() / 2 + 1};
  for (Integer small : {0, 1, 2, 3, 7, -1, -2, -7, 64, 65, type.bits - 1})
    values.push_back(type.wrap(small));
  return values;
}

} // namespace

std::vector<Operation> allOperations(unsigned seed) {
  std::mt19937 random(seed);
  std::vector<Operation> operations;
  for (unsigned bits : {8, 32, 64}) {
    for (Type type : {Type::machine(bits, true), Type::machine(bits, false)}) {
      std::vector<Integer> boundaries = boundariesOf(type);
      auto boundary = [&] { return boundaries[random() % boundaries.size()]; };
      Expr left = ir::variable(ir::VarId{0}, type), right = ir::variable(ir::VarId{1}, type);
      for (const Operator &each : operatorsAt(type)) {
        auto add = [&](const Expr &second, const std::vector<Integer> &rights) {
          std::string name = std::string(each.name) + " at " + (type.isSigned ? "i" : "u") + std::to_string(bits);
          Operation &operation = operations.emplace_back(Operation{name, type, each.build(left, second)});
          for (Integer b : rights) {
            Integer a = boundary();
            Integer result = *parseInteger(llvm::toString(each.meaning(exactly(a), exactly(b)), 10, true));
            operation.samples.push_back({a, b, result, each.takesInPrograms(b)});
          }
        };
        add(right, boundaries);
        for (Integer constant : {boundary(), boundary()})
          add(ir::constant(constant), std::vector(3, constant));
      }
    }
  }
  return operations;
}

ir::Program programThatChecks(llvm::ArrayRef<Operation> operations, ir::Level level) {
  ir::Program program{.level = level, .files = {"test.c"}};
  program.start = program.functions.add({.name = "main"});
  auto draw = [&](const char *name, Type type) {
    ir::VarId id = program.addVariable(name, type, ir::Role::User);
    program.body().emplace_back(ir::Havoc{id, ir::Origin::Input, "nondet"});
    return program.ref(id);
  };
  Type type = operations.front().type;
  draw("left", type);
  draw("right", type);
  Expr which = draw("which", Type::machine(32, true)), high = draw("high", Type::machine(64, true));
  Expr result = high * ir::constant(4) + draw("low", Type::machine(8, false));
  for (auto [index, operation] : llvm::enumerate(operations))
    program.body().emplace_back(ir::If{equal(which, ir::constant(index)), {ir::Assert{equal(operation.expr, result)}}});
  return program;
}

std::vector<Integer> inputsFor(std::size_t which, const Operation::Sample &sample, Integer result) {
  return {sample.left, sample.right, which, result >> 2, result & 3};
}

} // namespace unheap::test
