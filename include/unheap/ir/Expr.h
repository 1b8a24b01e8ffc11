#pragma once

#include "unheap/ir/Type.h"

#include <llvm/ADT/STLFunctionalExtras.h>

#include <memory>
#include <optional>
#include <span>
#include <vector>

namespace unheap::ir {

/// Arithmetic is on mathematical integers: C's wrap-around is an explicit `Wrap`.
enum class Op : std::uint8_t {
  Constant, ///< An integer, or 0 and 1 of sort Bool.
  Variable,
  Add,
  Sub,
  Mul,
  Div,      ///< Rounds towards zero, as in C. The program guards every divisor against 0.
  Rem,      ///< The remainder of `Div`.
  FloorDiv, ///< Rounds down. The divisor is positive.
  Mod,      ///< The remainder of `FloorDiv`, never negative.
  BitAnd,   ///< Two's complement. The operands and the result lie in `type()`, as for `BitOr` and `BitXor`.
  BitOr,
  BitXor,
  PowerOfTwo, ///< The operand lies between 0 and 64. Shifts multiply or divide by this.
  Wrap,       ///< Into the range of `type()`.
  Equal,      ///< On two operands of any one sort.
  Less,
  LessEqual,
  Not,
  And, ///< Any number of operands, as for `Or`.
  Or,
  Ite,
  MakePointer, ///< From a block that is not positive, and an offset: null, a function, or an integer cast to a pointer.
  Advance,     ///< A pointer moved by a number of bytes.
  BlockOf,     ///< Only for comparing with another `BlockOf`, or with a constant that is not positive.
  OffsetOf,
  Select, ///< The element of a stream at an index.
  Apply,  ///< An uninterpreted integer function. It occurs in formulas about the heap, never in programs.
};

/// An immutable expression without side effects; copies share their nodes. The functions below build one, and fold
/// constants as they go. `==` compares structure: the expression for equality is `equal`.
class Expr {
public:
  /// A placeholder, which may only be assigned to.
  Expr() = default;

  /// A node exactly as given, unfolded.
  static Expr make(Op op, Type type, Integer payload, std::vector<Expr> operands);

  Op op() const { return node_->op; }
  /// A machine type for variables of one, for `Wrap` and for the bit operations; otherwise only a sort.
  Type type() const { return node_->type; }
  Sort sort() const { return node_->type.sort; }
  std::span<const Expr> operands() const { return node_->operands; }
  const Expr &operand(std::size_t index) const { return node_->operands[index]; }

  bool isConstant() const { return op() == Op::Constant; }
  bool isConstant(Integer expected) const { return isConstant() && value() == expected; }
  bool isTrue() const { return sort() == Sort::Bool && isConstant(1); }
  bool isFalse() const { return sort() == Sort::Bool && isConstant(0); }
  bool isVariable() const { return op() == Op::Variable; }

  Integer value() const { return node_->payload; }
  VarId variable() const { return static_cast<VarId>(node_->payload); }
  std::uint32_t symbol() const { return static_cast<std::uint32_t>(node_->payload); }

  std::size_t hash() const { return node_->hash; }
  /// The address of the shared node, for caches that keep the expression alive.
  const void *identity() const { return node_.get(); }
  bool operator==(const Expr &other) const;

private:
  struct Node {
    Integer payload;
    std::vector<Expr> operands;
    std::size_t hash;
    Op op;
    Type type;
  };
  std::shared_ptr<const Node> node_;
};

Expr constant(Integer value);
Expr boolean(bool value);
Expr variable(VarId id, Type type);

Expr operator+(const Expr &left, const Expr &right);
Expr operator-(const Expr &left, const Expr &right);
Expr operator*(const Expr &left, const Expr &right);
Expr operator-(const Expr &operand);
Expr divide(const Expr &left, const Expr &right);
Expr remainder(const Expr &left, const Expr &right);
Expr floorDivide(const Expr &left, const Expr &right);
Expr modulo(const Expr &left, const Expr &right);
/// `op` is `BitAnd`, `BitOr` or `BitXor`.
Expr bitwise(Op op, Type type, const Expr &left, const Expr &right);
Expr twoToThe(const Expr &exponent);
Expr wrap(Type type, const Expr &operand);

Expr equal(const Expr &left, const Expr &right);
Expr notEqual(const Expr &left, const Expr &right);
Expr less(const Expr &left, const Expr &right);
Expr lessEqual(const Expr &left, const Expr &right);
Expr operator!(const Expr &operand);
Expr operator&&(const Expr &left, const Expr &right);
Expr operator||(const Expr &left, const Expr &right);
Expr allOf(const std::vector<Expr> &conditions);
Expr anyOf(const std::vector<Expr> &conditions);
Expr implies(const Expr &premise, const Expr &conclusion);
Expr ite(const Expr &condition, const Expr &whenTrue, const Expr &whenFalse);
/// 1 or 0 for a condition.
Expr toInteger(const Expr &condition);
/// C's truth of a condition, an integer or a pointer.
Expr toCondition(const Expr &value);
/// Whether `value` lies in the range of `type`. It does not rely on the types of the variables in `value`.
Expr inRange(Type type, const Expr &value);

Expr nullPointer();
Expr makePointer(const Expr &block, const Expr &offset);
Expr advance(const Expr &pointer, const Expr &bytes);
Expr blockOf(const Expr &pointer);
Expr offsetOf(const Expr &pointer);

Expr select(const Expr &stream, const Expr &index);
Expr application(std::uint32_t symbol, std::vector<Expr> arguments);

/// The operation of `original` on other operands, folded.
Expr withOperands(const Expr &original, std::vector<Expr> operands);

/// Rebuilds `root` from the leaves up, passing each rebuilt node through `replace`. Shared nodes are visited once.
Expr transform(const Expr &root, llvm::function_ref<Expr(const Expr &)> replace);

/// Replaces the variables for which `valueOf` has a value.
Expr substitute(const Expr &root, llvm::function_ref<std::optional<Expr>(VarId)> valueOf);

/// Visits operands before their parents, and shared nodes once.
void forEachNode(const Expr &root, llvm::function_ref<void(const Expr &)> visit);
void forEachVariable(const Expr &root, llvm::function_ref<void(VarId)> visit);

struct Interval {
  Integer low;
  Integer high;
};

/// Bounds on an integer expression, given that its variables lie in their types.
std::optional<Interval> boundsOf(const Expr &expr);

/// The value of an arithmetic operation or comparison (`Add` to `LessEqual`) on integers, modulo 2^128.
/// Unary operations ignore `right`. Division by 0 gives 0.
Integer applyOperation(Op op, Type type, Integer left, Integer right);

} // namespace unheap::ir

template <> struct std::hash<unheap::ir::Expr> {
  std::size_t operator()(const unheap::ir::Expr &expr) const { return expr.hash(); }
};
