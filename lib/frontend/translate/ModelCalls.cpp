// The functions that only the models of the library can call. models/common.c says what they do.
#include "FunctionTranslator.h"

#include <llvm/ADT/StringSwitch.h>

namespace unheap::frontend {
namespace {

std::string literalArgument(const clang::CallExpr *call) {
  return llvm::cast<clang::StringLiteral>(call->getArg(0)->IgnoreParenCasts())->getString().str();
}

Primitive primitiveNamed(llvm::StringRef name) {
  using enum Primitive;
  return llvm::StringSwitch<Primitive>(name)
      .Case("add", FloatAdd)
      .Case("sub", FloatSub)
      .Case("mul", FloatMul)
      .Case("div", FloatDiv)
      .Case("sqrt", FloatSqrt)
      .Case("round", FloatRound)
      .Case("convert", FloatConvert)
      .Case("from integer", FloatFromInteger)
      .Case("to integer", FloatToInteger)
      .Case("remainder", FloatRemainder)
      .Case("from text", FloatFromText)
      .Case("text", FloatText);
}

} // namespace

std::optional<Operand> FunctionTranslator::modelCall(const clang::CallExpr *expr,
                                                     const std::optional<Expr> &destination) {
  llvm::StringRef name = expr->getDirectCallee()->getName();
  name.consume_front("__unheap_");
  if (name.starts_with("compute"))
    return primitiveCall(expr, destination);
  if (name == "aligned_malloc")
    return memoryCall(Intrinsic::Malloc, expr, {});
  if (!expr->getType()->isVoidType())
    return Operand{modelValue(name, expr), typeOf(expr->getType())};

  if (name == "overflow" && !translation_.options().wrapSignedShifts)
    code_.emit(Assert{boolean(false), Property::NoOverflow, literalArgument(expr)});
  if (name == "overflow" || name == "give_up") {
    code_.emit(GiveUp{literalArgument(expr)});
  } else if (name == "require") {
    code_.emit(Assert{condition(expr->getArg(1)), Property::ValidDeref, literalArgument(expr)});
  } else if (name == "require_apart") {
    const std::vector<Operand> values = arguments(expr);
    requireApart(values[0].value, values[1].value, values[2].value, values[3].value);
  } else if (name == "assume") {
    code_.emit(Assume{condition(expr->getArg(0))});
  } else if (name == "list_assumption") {
    program_.addAssumption(literalArgument(expr));
  } else if (name == "release") {
    code_.emit(Release{exact(expr->getArg(0))});
  } else if (name == "protect") {
    code_.emit(Protect{exact(expr->getArg(0))});
  } else {
    internalError("a model calls the unknown function " + name.str());
  }
  return std::nullopt;
}

Expr FunctionTranslator::modelValue(llvm::StringRef name, const clang::CallExpr *expr) {
  const Type type = typeOf(expr->getType());
  if (name == "zeroed_block" || name == "input_block") {
    const std::vector<Operand> values = arguments({expr->getArg(1), expr->getArg(2)});
    return code_.produce("block", type, [&](VarId target) {
      return Allocate{.target = target,
                      .size = values[0].value,
                      .storage = Storage::Static,
                      .zeroed = name == "zeroed_block",
                      .name = literalArgument(expr),
                      .alignment = values[1].value,
                      .holdsInput = name == "input_block"};
    });
  }
  if (name.starts_with("input") || name.starts_with("unspecified") || name == "unmodelled")
    return code_.havoc(type,
                       name.starts_with("input") ? Origin::Input
                       : name == "unmodelled"    ? Origin::Unmodelled
                                                 : Origin::Unspecified,
                       literalArgument(expr));
  if (name == "program_uses")
    return boolean(survey_.usesAnyOf(literalArgument(expr)));
  if (name == "reads_errno")
    return boolean(survey_.readsErrno());
  if (name == "allocation_may_fail" || name == "externals_are_pure")
    return boolean(name == "allocation_may_fail" ? translation_.options().mallocMayFail
                                                 : translation_.options().assumePureExternals);

  Expr argument = exact(expr->getArg(0));
  if (name == "standard_stream")
    return streamFor(static_cast<int>(argument.value()));
  if (name == "size_of_block")
    return code_.produce("size", type, [&](VarId target) { return Measure{target, argument}; });
  if (name == "offset_in_block")
    return wrap(type, offsetOf(argument));
  if (!name.starts_with("bits_of"))
    internalError("a model calls the unknown function " + name.str());
  return argument;
}

std::optional<Operand> FunctionTranslator::primitiveCall(const clang::CallExpr *expr,
                                                         const std::optional<Expr> &destination) {
  Computation computation{primitiveNamed(literalArgument(expr))};
  const auto exprs = llvm::ArrayRef<const clang::Expr *>(expr->getArgs(), expr->getNumArgs()).drop_front();
  if (exprs.front()->getType()->isFloatingType())
    computation.operandFormat = formatOf(exprs.front()->getType());
  const std::vector<Operand> values = arguments(exprs);
  for (auto [argument, given] : llvm::zip(exprs, values)) {
    if (!isWide(argument->getType())) {
      computation.operands.push_back(arithmetic_.represent(given));
      continue;
    }
    const Expr fraction = code_.load(given.value, Type::machine(64, false), "fraction");
    const Expr exponent = code_.load(advance(given.value, constant(8)), Type::machine(16, false), "exponent");
    computation.operands.push_back(fraction + (exponent * constant(powerOfTwo(64))));
  }
  const clang::QualType type = expr->getType();
  if (!type->isFloatingType())
    return Operand{compute(std::move(computation), typeOf(type), "floating-point arithmetic"), typeOf(type)};
  Operand result = floatingResult(std::move(computation), type);
  if (!destination)
    return result;
  copy(*destination, result.value, type);
  return std::nullopt;
}

} // namespace unheap::frontend
