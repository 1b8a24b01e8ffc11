#pragma once

#include "unheap/ir/Computation.h"
#include "unheap/ir/Interval.h"

#include <llvm/ADT/DenseMap.h>

#include <array>
#include <deque>

namespace unheap::bounded {

using ir::Interval;

/// A mathematical integer over the symbols of an unrolling. A condition is 0 or 1. A known one takes no node, so code
/// without inputs runs without building anything.
class Term {
public:
  /// Every known term is smaller than this in magnitude, so their sums cannot overflow.
  static constexpr Integer limit = powerOfTwo(120);

  Term(Integer value = 0) : word_(value) {}
  static Term ofNode(std::uint32_t id) { return firstNode + id; }

  bool isKnown() const { return word_ > -limit; }
  Integer value() const { return word_; }
  std::uint32_t id() const { return static_cast<std::uint32_t>(word_); }
  auto operator<=>(const Term &) const = default;

private:
  static constexpr Integer firstNode = -powerOfTwo(126);
  Integer word_;
};

/// The integers that leave `residue` when divided by `modulus`. A modulus of 0 leaves only the residue itself.
struct Congruence {
  Integer modulus = 1;
  Integer residue = 0;

  bool contains(Integer value) const { return modulus == 0 ? value == residue : (value - residue) % modulus == 0; }
  bool isMultipleOf(Integer factor) const { return modulus % factor == 0 && residue % factor == 0; }
};

enum class Op : std::uint8_t {
  Symbol,
  Add,
  Sub,
  Mul,
  Div, ///< As `ir::Op::Div`, and likewise for the next five.
  Rem,
  BitAnd,
  BitOr,
  BitXor,
  PowerOfTwo,
  ShiftRight, ///< Divides by a second operand that is a `PowerOfTwo`, and rounds down.
  Slice,      ///< `count` bits from bit `first` on, as a number that is not negative.
  Signed,     ///< The lowest `count` bits, in two's complement.
  Concat,     ///< The first operand above the `count` bits of the second. Neither is negative.
  Equal,
  AtMost,
  Not,
  And,
  Ite,
  Float,
};

/// What a node computes from its operands.
struct Operation {
  Op op = Op::Symbol;
  std::uint8_t first = 0;
  std::uint8_t count = 0;
  ir::Primitive primitive{};
  ir::FloatFormat operandFormat{};
  ir::FloatFormat resultFormat{};

  bool operator==(const Operation &) const = default;
};

using Operands = std::array<Term, 3>;

struct Node {
  Operation operation;
  Operands operands;
  Interval range;
  Congruence congruence;
  unsigned width = 0;     ///< Enough bits for every value: in two's complement, unless none is negative.
  unsigned constants = 0; ///< The number of leaves, if it is a small tree of choices among constants.

  Op op() const { return operation.op; }
};

/// The value of an operation on numbers, modulo 2^128.
Integer evaluate(Operation operation, const std::array<Integer, 3> &operands);
/// Holds the value of an operation on any members of the ranges.
Interval rangeOf(Operation operation, const std::array<Interval, 3> &operands);
/// Whether `BitSolver` knows the primitive.
bool isExpressible(ir::Primitive primitive);

/// Builds terms, each once, with the simplifications that hold for all values of the symbols.
class Terms {
public:
  // Terms.cpp
  const Node &operator[](Term term) const { return nodes_[term.id()]; }
  std::size_t size() const { return nodes_.size(); }
  bool is(Term term, Op op) const { return !term.isKnown() && (*this)[term].op() == op; }
  Interval range(Term term) const { return term.isKnown() ? Interval::of(term.value()) : (*this)[term].range; }
  Congruence congruence(Term term) const {
    return term.isKnown() ? Congruence{0, term.value()} : (*this)[term].congruence;
  }
  unsigned width(Term term) const;
  bool isCondition(Term term) const { return range(term).isWithin({0, 1}); }
  /// A term without its constant summand, and that summand.
  std::pair<Term, Integer> split(Term term) const;

  Term symbol(unsigned bits, bool isSigned);
  Term floating(Operation operation, Term left, Term right);

  // Sums.cpp
  Term add(Term left, Term right);
  Term sub(Term left, Term right);
  Term mul(Term left, Term right);
  /// `op` is `Div` or `Rem`.
  Term divide(Op op, Term left, Term right);
  Term floorDivide(Term left, Term right);
  Term modulo(Term left, Term right);

  // Bits.cpp
  Term bitwise(Op op, Term left, Term right);
  Term twoToThe(Term exponent);
  Term slice(Term term, unsigned first, unsigned count);
  Term wrap(ir::Type type, Term term);
  Term concat(Term high, Term low, unsigned lowBits);

  // Conditions.cpp
  Term equal(Term left, Term right) { return compare(Op::Equal, left, right); }
  Term atMost(Term left, Term right) { return compare(Op::AtMost, left, right); }
  Term less(Term left, Term right) { return negate(atMost(right, left)); }
  Term negate(Term condition);
  Term both(Term left, Term right);
  Term either(Term left, Term right) { return negate(both(negate(left), negate(right))); }
  Term implies(Term premise, Term conclusion) { return negate(both(premise, negate(conclusion))); }
  Term ite(Term condition, Term whenTrue, Term whenFalse);

private:
  Term make(Operation operation, Operands operands);
  Congruence congruenceOf(Operation operation, const Operands &operands) const;
  unsigned widthOf(const Node &node) const;
  bool isChoiceOfConstants(Term term) const { return !term.isKnown() && (*this)[term].constants > 0; }
  Term mapChoice(Term choice, llvm::function_ref<Term(Term)> map);
  Term shifted(Term base, Integer offset);
  std::optional<Term> quotient(Term term, Integer divisor);
  Term withoutInnerWrap(Term term, unsigned bits);
  Term compare(Op op, Term left, Term right);
  Term compareWithConstant(Op op, Term term, Integer constant);

  std::deque<Node> nodes_;
  llvm::DenseMap<std::uint64_t, std::uint32_t> byHash_;
};

} // namespace unheap::bounded
