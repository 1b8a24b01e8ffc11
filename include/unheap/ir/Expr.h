#pragma once

#include "unheap/ir/Type.h"

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/STLFunctionalExtras.h>

#include <bit>
#include <optional>
#include <span>
#include <utility>
#include <vector>

namespace unheap::ir {

/// Arithmetic is on mathematical integers: C's wrap-around is an explicit `Wrap`. A proof may apply an operation to
/// any operands, so each has one value everywhere, which `applyOperation` defines.
enum class Op : std::uint8_t {
  Constant, ///< An integer, or 0 and 1 of sort Bool.
  Variable,
  Add,
  Sub,
  Mul,
  Div,      ///< Rounds towards zero, as in C. This and the next three give 0 for a divisor of 0.
  Rem,      ///< The remainder of `Div`.
  FloorDiv, ///< Euclidean division, which rounds down when the divisor is positive.
  Mod,      ///< The remainder of `FloorDiv`, never negative.
  BitAnd,   ///< Two's complement. The operands and the result lie in `type()`, as for `BitOr` and `BitXor`.
  BitOr,
  BitXor,
  PowerOfTwo, ///< 1 unless the operand lies between 0 and 64. Shifts multiply or divide by this.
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

/// An immutable expression without side effects; copies share their nodes, within one thread. The functions below
/// build one, and fold constants as they go. `==` compares structure: the expression for equality is `equal`.
///
/// Passes over a large program wait mostly for memory, so an expression is one word. A variable or a small constant is
/// packed into that word, and anything else is a pointer to a node that is followed by its operands.
class Expr {
public:
  /// A placeholder, which may only be assigned to.
  Expr() = default;
  Expr(const Expr &other) : word_(other.word_) {
    if (ownsNode())
      ++node().references;
  }
  Expr(Expr &&other) noexcept : word_(std::exchange(other.word_, 0)) {}
  Expr &operator=(Expr other) noexcept {
    std::swap(word_, other.word_);
    return *this;
  }
  ~Expr() {
    if (ownsNode() && --node().references == 0)
      destroyNode();
  }

  /// A node exactly as given, unfolded.
  static Expr make(Op op, Type type, Integer payload, llvm::ArrayRef<Expr> operands);

  Op op() const { return isPacked() ? leaf().op() : node().op; }
  /// A machine type for variables of one, for `Wrap` and for the bit operations; otherwise only a sort.
  Type type() const { return isPacked() ? leaf().type() : node().type; }
  Sort sort() const { return type().sort; }
  std::span<const Expr> operands() const { return isPacked() ? std::span<Expr>() : node().operands(); }
  const Expr &operand(std::size_t index) const { return node().operands()[index]; }

  bool isConstant() const { return op() == Op::Constant; }
  bool isConstant(Integer expected) const { return isConstant() && value() == expected; }
  bool isTrue() const { return sort() == Sort::Bool && isConstant(1); }
  bool isFalse() const { return sort() == Sort::Bool && isConstant(0); }
  bool isVariable() const { return op() == Op::Variable; }

  Integer value() const { return isPacked() ? leaf().payload : node().payload; }
  VarId variable() const { return static_cast<VarId>(value()); }
  std::uint32_t symbol() const { return static_cast<std::uint32_t>(value()); }

  std::size_t hash() const;
  /// The same for all copies, and null for a placeholder. It is a key for caches that keep the expression alive.
  const void *identity() const { return std::bit_cast<const void *>(word_); }
  bool operator==(const Expr &other) const;

private:
  struct Leaf {
    static constexpr unsigned payloadBits = 51;
    std::uint64_t tag : 1; ///< 1, which the lowest bit of a node's address never is.
    std::uint64_t isVariable : 1;
    std::uint64_t sort : 2;
    std::uint64_t isSigned : 1;
    std::uint64_t bits : 8;
    std::int64_t payload : payloadBits;

    Op op() const { return isVariable != 0 ? Op::Variable : Op::Constant; }
    Type type() const { return {static_cast<Sort>(sort), static_cast<std::uint8_t>(bits), isSigned != 0}; }
  };
  static_assert(std::endian::native == std::endian::little, "Leaf::tag must be the word's lowest bit");

  struct Node {
    Integer payload;
    std::size_t hash;
    std::size_t references;
    std::uint32_t operandCount;
    Op op;
    Type type;

    std::span<Expr> operands() { return {reinterpret_cast<Expr *>(this + 1), operandCount}; }
  };

  explicit Expr(std::uint64_t word) : word_(word) {}
  Leaf leaf() const { return std::bit_cast<Leaf>(word_); }
  Node &node() const { return *std::bit_cast<Node *>(word_); }
  bool isPacked() const { return leaf().tag != 0; }
  bool ownsNode() const { return !isPacked() && word_ != 0; }
  void destroyNode();

  std::uint64_t word_ = 0;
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
Expr application(std::uint32_t symbol, llvm::ArrayRef<Expr> arguments);

/// The operation of `original` on other operands, folded.
Expr withOperands(const Expr &original, llvm::ArrayRef<Expr> operands);

/// Rebuilds `root` from the leaves up, passing each rebuilt node through `replace`. Shared nodes are visited once.
Expr transform(const Expr &root, llvm::function_ref<Expr(const Expr &)> replace);

/// Replaces the variables for which `valueOf` has a value.
Expr substitute(const Expr &root, llvm::function_ref<std::optional<Expr>(VarId)> valueOf);

/// Visits operands before their parents, and shared nodes once.
void forEachNode(const Expr &root, llvm::function_ref<void(const Expr &)> visit);
void forEachVariable(const Expr &root, llvm::function_ref<void(VarId)> visit);

/// Counts a shared node each time it occurs, as printing would, and stops at the limit.
bool hasAtMostNodes(const Expr &root, int limit);

/// The value of an arithmetic operation or comparison (`Add` to `LessEqual`) on integers, modulo 2^128.
/// Unary operations ignore `right`.
Integer applyOperation(Op op, Type type, Integer left, Integer right);

} // namespace unheap::ir

template <> struct std::hash<unheap::ir::Expr> {
  std::size_t operator()(const unheap::ir::Expr &expr) const { return expr.hash(); }
};
