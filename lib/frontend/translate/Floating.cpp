// Arithmetic, comparisons and conversions of `float` and `double`, whose values are their bits.
#include "FunctionTranslator.h"

namespace unheap::frontend {
namespace {

FloatFormat formatOfBits(Type type) { return type.bits == 32 ? FloatFormat::Single : FloatFormat::Double; }

Expr magnitudeOf(const Operand &number) { return modulo(number.value, constant(powerOfTwo(number.type.bits - 1U))); }

Expr isNaN(const Operand &number) { return less(constant(infinityOf(formatOfBits(number.type))), magnitudeOf(number)); }

/// An integer that is ordered as the numbers are, and the same for both zeros.
Expr rankOf(const Operand &number) {
  const Expr signBit = constant(powerOfTwo(number.type.bits - 1U));
  return ite(less(number.value, signBit), number.value, signBit - number.value);
}

} // namespace

FloatFormat FunctionTranslator::formatOf(clang::QualType type) const {
  const llvm::fltSemantics *semantics = &context_.getFloatTypeSemantics(type);
  if (semantics == &llvm::APFloat::x87DoubleExtended())
    return FloatFormat::Extended;
  if (isWide(type) || (semantics != &llvm::APFloat::IEEEsingle() && semantics != &llvm::APFloat::IEEEdouble()))
    code_.refuse("arithmetic on '" + type.getAsString() + "' is not supported");
  return formatOfBits(typeOf(type));
}

Expr FunctionTranslator::compute(Computation computation, Type type, const std::string &source) {
  if (computation.isFloating()) {
    program_.addAssumption("each floating-point operation rounds to the nearest number of its type");
    if (llvm::all_of(computation.operands, [](const Expr &operand) { return operand.isConstant(); })) {
      llvm::SmallVector<Integer> numbers;
      for (const Expr &operand : computation.operands)
        numbers.push_back(operand.value());
      return constant(
          type.wrap(computeFloat(computation.primitive, computation.operandFormat, computation.resultFormat, numbers) >>
                    computation.skippedBits));
    }
  }
  return code_.produce("computed", type, [&](VarId target) {
    return Havoc{
        .target = target, .origin = Origin::Unmodelled, .source = source, .computation = std::move(computation)};
  });
}

Operand FunctionTranslator::floatingResult(Computation computation, clang::QualType type) {
  computation.resultFormat = formatOf(type);
  const bool mayBeNaN =
      computation.primitive != Primitive::FloatFromInteger && computation.primitive != Primitive::FloatFromText;
  if (!isWide(type)) {
    Operand result{compute(std::move(computation), typeOf(type), "floating-point arithmetic"), typeOf(type)};
    if (!mayBeNaN || isNaN(result).isFalse())
      return result;
    if (!result.value.isVariable())
      result.value = code_.save(result.value, result.type, "computed");
    // Processors and compilers give a NaN different signs and payloads.
    code_.emit(If{code_.exactness() && isNaN(result), code_.collect([&] {
                    const Operand other{code_.havoc(result.type, Origin::Unspecified, "a NaN has other bits"),
                                        result.type};
                    code_.emit(Assign{result.value.variable(), ite(isNaN(other), other.value, result.value)});
                  })});
    return result;
  }
  const Expr object = temporaryObject(type);
  for (const Type part : {Type::machine(64, false), Type::machine(16, false)}) {
    code_.emit(Store{advance(object, constant(computation.skippedBits / 8)),
                     compute(computation, part, "floating-point arithmetic"), part});
    computation.skippedBits += part.bits;
  }
  return {object, Type::pointer()};
}

Operand FunctionTranslator::applyFloating(clang::BinaryOperatorKind op, const Operand &left, const Operand &right,
                                          clang::QualType type) {
  const Primitive primitive = op == clang::BO_Add   ? Primitive::FloatAdd
                              : op == clang::BO_Sub ? Primitive::FloatSub
                              : op == clang::BO_Mul ? Primitive::FloatMul
                                                    : Primitive::FloatDiv;
  return floatingResult({primitive, {left.value, right.value}, formatOf(type)}, type);
}

Expr FunctionTranslator::compareFloating(clang::BinaryOperatorKind op, const Operand &left, const Operand &right,
                                         clang::QualType type) {
  formatOf(type);
  if (op == clang::BO_NE)
    return !compareFloating(clang::BO_EQ, left, right, type);
  return allOf({!isNaN(left), !isNaN(right), compareNumbers(op, rankOf(left), rankOf(right))});
}

Operand FunctionTranslator::convertFloating(const Operand &from, clang::QualType fromType, clang::QualType toType) {
  const Type type = typeOf(toType);
  if (from.value.isConstant(0))
    return {from.value, type};
  if (toType->isBooleanType())
    return {toCondition(magnitudeOf(from)), type};
  if (!fromType->isFloatingType())
    return floatingResult({Primitive::FloatFromInteger, {arithmetic_.represent(from)}}, toType);
  const FloatFormat format = formatOf(fromType);
  if (toType->isFloatingType())
    return floatingResult({Primitive::FloatConvert, {from.value}, format}, toType);

  auto holds = [&](clang::BinaryOperatorKind op, Integer bound) {
    const Operand limit{constant(computeFloat(Primitive::FloatFromInteger, format, format, {bound})), from.type};
    return compareFloating(op, from, limit, fromType);
  };
  // The number below the type's range may round to the lowest in it.
  const Expr fits =
      (holds(clang::BO_GT, type.min() - 1) || holds(clang::BO_GE, type.min())) && holds(clang::BO_LT, type.max() + 1);
  return {
      choose(
          fits, type,
          [&] { return compute({Primitive::FloatToInteger, {from.value}, format}, type, "floating-point arithmetic"); },
          [&] { return code_.havoc(type, Origin::Unmodelled, "a conversion that is out of range"); }),
      type};
}

} // namespace unheap::frontend
