#pragma once

#include "CodeBuilder.h"
#include "Survey.h"

#include <clang/AST/OperationKinds.h>

namespace unheap::frontend {

/// A value of a C type. While that is exact, an integer stays in the form that it came from: a condition, for 0 or 1,
/// or a pointer that was cast to an integer of its own width.
struct Operand {
  Expr value;
  Type type;
};

/// C's conversions and operators on integers and pointers, with the checks that they need.
class Arithmetic {
public:
  enum class Overflow {
    Checked,      ///< Signed operations assert that they stay in range.
    ShiftsWrap,   ///< The same, but for left shifts.
    Wraps,        ///< As under -fwrapv.
    NeverHappens, ///< In the library's models, not even for unsigned types.
  };

  Arithmetic(CodeBuilder &code, const Survey &survey, unsigned pointerBits, Overflow overflow)
      : code_(code), survey_(survey), pointerBits_(pointerBits), overflow_(overflow) {}

  /// The value in the sort of its type.
  Expr represent(const Operand &operand);
  Operand convert(const Operand &operand, Type type);
  Expr valueAs(const Operand &operand, Type type) { return represent(convert(operand, type)); }

  /// An arithmetic, bit or shift operation on integers. The result has the type of `left`.
  Expr apply(clang::BinaryOperatorKind op, const Operand &left, const Operand &right);
  /// `type` is the operands' common C type.
  Expr compare(clang::BinaryOperatorKind op, const Operand &left, const Operand &right, clang::QualType type);
  /// A pointer moved by so many bytes that its address may wrap around.
  Expr advanceFar(const Expr &pointer, const Expr &bytes);
  Expr complement(const Operand &operand);
  /// The signed integer that is as wide as a pointer.
  Type offsetType() const { return Type::machine(pointerBits_, true); }

  /// Signed operations wrap for as long as the result lives, as those on atomic objects do.
  [[nodiscard]] llvm::SaveAndRestore<Overflow> wrappingIf(bool condition) {
    return {overflow_, condition ? Overflow::Wraps : overflow_};
  }

private:
  /// `usual`, unless the answer depends on where blocks lie. Then it comes from their addresses, or a prover gives up.
  Expr byAddressesIf(const Expr &depends, const char *reason, const Expr &usual, llvm::function_ref<Expr()> compute);
  Expr addressOf(const Expr &pointer, Type type);
  /// Between two cast pointers.
  Expr distance(const Expr &from, const Expr &to);
  std::optional<Expr> applyToCastPointers(clang::BinaryOperatorKind op, const Operand &left, const Operand &right);
  Expr moveCastPointer(const Operand &pointer, const Expr &bytes, const char *operation);
  Expr isFarFromObject(const Expr &pointer) const;
  Expr isOutsideBlock(const Expr &pointer, const Expr &offset);
  void guardAgainstNull(const Expr &sum);
  Expr areEqual(const Expr &left, const Expr &right, clang::QualType type);
  Expr order(clang::BinaryOperatorKind op, const Expr &left, const Expr &right, Type type);
  Expr intoRange(const Expr &result, Type type, const char *operation);
  Expr quotient(clang::BinaryOperatorKind op, const Expr &left, const Expr &right, Type type);
  Expr shift(clang::BinaryOperatorKind op, const Expr &left, const Expr &count, Type type);

  CodeBuilder &code_;
  const Survey &survey_;
  unsigned pointerBits_;
  Overflow overflow_;
};

Expr compareNumbers(clang::BinaryOperatorKind op, const Expr &left, const Expr &right);

/// Whether that shows from the expression and the types of its variables.
bool liesWithin(const Expr &value, Integer low, Integer high);

/// An address that is an arbitrary number covers every real one only until it is cast back. Where the program makes a
/// pointer from any computed number, this makes a prover give up at each such address.
void guardCastAddresses(Program &program);

} // namespace unheap::frontend
