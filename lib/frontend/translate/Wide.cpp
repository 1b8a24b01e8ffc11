// `__int128` and `long double`. Their values live in memory, and their operators are the functions of models/wide.c.
#include "FunctionTranslator.h"

namespace unheap::frontend {
namespace {

const char *modelNameOf(clang::BinaryOperatorKind op) {
  switch (op) {
  case clang::BO_Add:
    return "add";
  case clang::BO_Sub:
    return "sub";
  case clang::BO_Mul:
    return "mul";
  case clang::BO_Div:
    return "div";
  case clang::BO_Rem:
    return "rem";
  case clang::BO_Shl:
    return "shl";
  case clang::BO_Shr:
    return "shr";
  case clang::BO_And:
    return "and";
  default:
    return op == clang::BO_Or ? "or" : "xor";
  }
}

} // namespace

/// The `Mode` of models/wide.c.
Operand FunctionTranslator::modeOf(clang::QualType type, bool isShift) const {
  const bool wraps =
      context_.getLangOpts().isSignedOverflowDefined() || (isShift && translation_.options().wrapSignedShifts);
  return {constant(!type->isSignedIntegerOrEnumerationType() ? 0 : wraps ? 2 : 1), Type::machine(32, true)};
}

/// `wide` is the type whose function it is.
Operand FunctionTranslator::wideCall(clang::QualType wide, llvm::StringRef name, std::vector<Operand> values,
                                     clang::QualType resultType) {
  if (wide->isFloatingType())
    formatOf(wide);
  const std::string model = (wide->isFloatingType() ? "__unheap_extended_" : "__unheap_int128_") + name.str();
  if (!isWide(resultType))
    return *invokeModel(model, values);
  values.insert(values.begin(), {temporaryObject(resultType), Type::pointer()});
  invokeModel(model, values);
  return values.front();
}

Operand FunctionTranslator::wideConstant(const llvm::APInt &bits, clang::QualType type) {
  const Expr object = temporaryObject(type);
  for (unsigned first = 0; first < bits.getBitWidth(); first += 64) {
    const unsigned count = std::min(bits.getBitWidth() - first, 64U);
    code_.emit(Store{advance(object, constant(first / 8)), constant(bits.extractBitsAsZExtValue(count, first)),
                     Type::machine(count, false)});
  }
  return {object, Type::pointer()};
}

Operand FunctionTranslator::convertWide(const Operand &from, clang::QualType fromType, clang::QualType toType) {
  const clang::QualType extended = context_.LongDoubleTy, word = context_.UnsignedLongLongTy;
  if (toType->isBooleanType()) {
    const Operand zero = convert({constant(0), typeOf(context_.IntTy)}, context_.IntTy, fromType);
    return {compareWide(clang::BO_NE, from, zero, fromType), typeOf(toType)};
  }
  if (isWide(fromType) && isWide(toType) && fromType->isFloatingType() == toType->isFloatingType())
    return from;
  if (isWide(toType) && !fromType->isFloatingType()) {
    if (isWide(fromType))
      return wideCall(toType, "from_int128", {from, modeOf(fromType)}, toType);
    // Compilers differ on whether they extend the sign of a pointer.
    return wideCall(toType, "from_integer", {arithmetic_.convert(from, typeOf(word)), modeOf(fromType)}, toType);
  }
  if (!isWide(fromType) && toType->isFloatingType())
    return wideCall(toType, "from_double", {convert(from, fromType, context_.DoubleTy), modeOf(toType)}, toType);
  if (isWide(toType))
    return wideCall(toType, "from_extended", {convert(from, fromType, extended), modeOf(toType)}, toType);

  if (toType->isFloatingType()) {
    const Operand number =
        fromType->isFloatingType() ? from : wideCall(fromType, "to_shorter", {from, modeOf(fromType)}, extended);
    return wideCall(extended, formatOf(toType) == FloatFormat::Single ? "to_float" : "to_double",
                    {number, modeOf(toType)}, toType);
  }
  std::vector<Operand> values{from, modeOf(fromType)};
  if (fromType->isFloatingType()) {
    auto limit = [&](Integer bound) {
      const Integer bits =
          computeFloat(Primitive::FloatFromInteger, FloatFormat::Extended, FloatFormat::Extended, {bound});
      return wideConstant({80, {static_cast<std::uint64_t>(bits), static_cast<std::uint64_t>(bits >> 64U)}}, extended);
    };
    // Below the lowest 64-bit integer, the next number is 1 away.
    values = {from, limit(typeOf(toType).min() - 1), limit(typeOf(toType).max() + 1)};
  }
  return arithmetic_.convert(wideCall(fromType, "to_integer", values, word), typeOf(toType));
}

Operand FunctionTranslator::applyWide(clang::BinaryOperatorKind op, const Operand &left, const Operand &right,
                                      clang::QualType type) {
  return wideCall(type, modelNameOf(op), {left, right, modeOf(type, op == clang::BO_Shl)}, type);
}

Expr FunctionTranslator::compareWide(clang::BinaryOperatorKind op, const Operand &left, const Operand &right,
                                     clang::QualType type) {
  const Expr order = wideCall(type, "compare", {left, right, modeOf(type)}, context_.IntTy).value;
  const Expr holds = compareNumbers(op, order, constant(0));
  return op == clang::BO_GT || op == clang::BO_GE ? holds && notEqual(order, constant(2)) : holds;
}

/// Nothing for the expressions that a struct can be too.
std::optional<Operand> FunctionTranslator::wideResult(const clang::Expr *expr) {
  const clang::QualType type = expr->getType();
  if (clang::Expr::EvalResult folded; !llvm::isa<clang::BinaryOperator>(expr) || isStatic_)
    if (expr->EvaluateAsRValue(folded, context_) && !folded.HasSideEffects &&
        (!folded.HasUndefinedBehavior || isStatic_) && (folded.Val.isInt() || folded.Val.isFloat()))
      return wideConstant(folded.Val.isInt() ? folded.Val.getInt() : folded.Val.getFloat().bitcastToAPInt(), type);

  if (const auto *cast = llvm::dyn_cast<clang::CastExpr>(expr); cast && cast->getCastKind() != clang::CK_LValueToRValue)
    return convert(anyOperand(cast->getSubExpr()), cast->getSubExpr()->getType(), type);
  if (const auto *binary = llvm::dyn_cast<clang::BinaryOperator>(expr); binary && !binary->isCommaOp()) {
    if (binary->isAssignmentOp())
      return assignment(binary);
    const Operand left = anyOperand(binary->getLHS());
    return applyWide(binary->getOpcode(), left,
                     convert(anyOperand(binary->getRHS()), binary->getRHS()->getType(), type), type);
  }
  const auto *unary = llvm::dyn_cast<clang::UnaryOperator>(expr);
  if (!unary)
    return std::nullopt;
  if (unary->isIncrementDecrementOp())
    return increment(unary, true);
  const Operand inner = anyOperand(unary->getSubExpr());
  if (unary->getOpcode() != clang::UO_Minus && unary->getOpcode() != clang::UO_Not)
    return unary->getOpcode() == clang::UO_Plus ? std::optional(inner) : std::nullopt;
  return wideCall(type, unary->getOpcode() == clang::UO_Minus ? "negate" : "complement", {inner, modeOf(type)}, type);
}

} // namespace unheap::frontend
