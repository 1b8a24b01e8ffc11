// Assertions and assumptions, of conditions and of uninterpreted predicates.
#include "FunctionTranslator.h"

#include <clang/AST/Attr.h>
#include <clang/Basic/SourceManager.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringSwitch.h>

namespace unheap::frontend {
namespace {

const clang::BinaryOperator *asConjunction(const clang::Expr *expr) {
  const auto *both = llvm::dyn_cast<clang::BinaryOperator>(expr->IgnoreParenImpCasts());
  return both && both->getOpcode() == clang::BO_LAnd ? both : nullptr;
}

/// `assert(p)` asks whether a pointer is null, even where `assert` is declared to take an integer.
const clang::Expr *withoutIntegerCast(const clang::Expr *condition) {
  const auto *cast = llvm::dyn_cast<clang::ImplicitCastExpr>(condition);
  return cast && cast->getCastKind() == clang::CK_PointerToIntegral ? cast->getSubExpr() : condition;
}

/// SeaHorn's mark for a predicate.
bool isAnnotatedPartial(const clang::FunctionDecl *function) {
  return llvm::any_of(function->getMostRecentDecl()->specific_attrs<clang::AnnotateAttr>(),
                      [](const clang::AnnotateAttr *mark) { return mark->getAnnotation() == "partial"; });
}

/// The entry of `FrontendOptions::errorCalls` that an error function or an assertion without a body stands for.
llvm::StringRef errorCallOf(const clang::FunctionDecl *function) {
  return llvm::StringSwitch<llvm::StringRef>(function->getName())
      .Cases("reach_error", "__VERIFIER_assert", "reach_error")
      .Cases("__VERIFIER_error", "sassert", "__VERIFIER_error")
      .Default("assert");
}

bool isCounted(const clang::FunctionDecl *function, const FrontendOptions &options) {
  return options.errorCalls.empty() || options.errorCalls.contains(errorCallOf(function).str());
}

} // namespace

bool isViolation(const clang::FunctionDecl *function, const FrontendOptions &options) {
  return isErrorFunction(function) && isCounted(function, options);
}

Assert errorCall(const std::string &name, const Expr &unless) {
  return {unless, Property::UnreachCall, name + "() is called",
          llvm::StringSwitch<ir::ErrorFunction>(name)
              .Case("reach_error", ir::ErrorFunction::ReachError)
              .Case("__VERIFIER_error", ir::ErrorFunction::VerifierError)
              .Default(ir::ErrorFunction::None)};
}

bool FunctionTranslator::isChecked(const clang::CallExpr *failure) const {
  return isCounted(failure->getDirectCallee(), translation_.options());
}

void FunctionTranslator::fail(const clang::CallExpr *failure, const Expr &unless) {
  if (isChecked(failure)) {
    code_.emit(assertion(unless, failure));
    return;
  }
  const Location here = source_.locate(failure->getBeginLoc());
  code_.emit(If{!unless, {Stmt(Stop{}, here)}, {}});
  const std::string text = "the property file names only " + llvm::join(translation_.options().errorCalls, " and ") +
                           ", so a failure here or in a like place ends the run and is no violation";
  if (llvm::none_of(program_.warnings, [&](const ir::Warning &warning) { return warning.text == text; }))
    program_.warnings.push_back({here, text});
}

void FunctionTranslator::assertCall(const clang::CallExpr *expr) {
  if (isChecked(expr))
    assertThat(expr->getArg(0), true, expr);
  else
    fail(expr, condition(withoutIntegerCast(expr->getArg(0))));
}

void FunctionTranslator::check(const Check &pattern) {
  auto here = code_.at(pattern.failure->getBeginLoc());
  assertThat(pattern.condition, !pattern.failsWhen, pattern.failure);
}

void FunctionTranslator::assertThat(const clang::Expr *expr, bool expected, const clang::CallExpr *failure) {
  if (!expected || !mentionsPredicate(expr)) {
    Expr holds = condition(withoutIntegerCast(expr));
    code_.emit(assertion(expected ? holds : !holds, failure));
  } else if (const clang::BinaryOperator *both = asConjunction(expr)) {
    assertThat(both->getLHS(), true, failure);
    assertThat(both->getRHS(), true, failure);
  } else {
    auto [predicate, values] = atom(asDirectCall(expr));
    code_.emit(AssertPredicate{predicate, std::move(values)});
  }
}

void FunctionTranslator::assumeThat(const clang::Expr *expr) {
  if (!mentionsPredicate(expr)) {
    code_.emit(Assume{condition(withoutIntegerCast(expr))});
  } else if (const clang::BinaryOperator *both = asConjunction(expr)) {
    assumeThat(both->getLHS());
    assumeThat(both->getRHS());
  } else {
    auto [predicate, values] = atom(asDirectCall(expr));
    code_.emit(AssumePredicate{predicate, std::move(values)});
  }
}

Assert FunctionTranslator::assertion(const Expr &holds, const clang::CallExpr *failure) const {
  std::optional<Intrinsic> intrinsic = intrinsicCalledBy(failure);
  if (intrinsic == Intrinsic::Error)
    return errorCall(failure->getDirectCallee()->getNameAsString(), holds);
  const auto *text = intrinsic == Intrinsic::AssertFail && failure->getNumArgs() > 0
                         ? llvm::dyn_cast<clang::StringLiteral>(failure->getArg(0)->IgnoreParenCasts())
                         : nullptr;
  return {holds, Property::UnreachCall, text ? "assertion failed: " + text->getBytes().str() : "assertion failed"};
}

bool FunctionTranslator::isPredicate(const clang::FunctionDecl *function) {
  auto noteReading = [&] {
    program_.addAssumption("'" + function->getNameAsString() + "' is an uninterpreted predicate");
    return true;
  };
  if (isAnnotatedPartial(function))
    return !translation_.linker().definitionOf(function) || noteReading();
  // A comment cannot take away a meaning that the compiler gives.
  if (source_.unit().commentedPredicates().contains(function->getName()))
    return !intrinsicNamed(function->getName()) && !translation_.linker().bodyOf(function) &&
           !context_.getSourceManager().isInSystemHeader(function->getLocation());
  // An unmarked function must look like nothing else, and the verdict still says how it was read.
  auto isPointer = [](const clang::ParmVarDecl *parameter) { return parameter->getType()->isPointerType(); };
  if (!survey_.isUsedAsPredicate(function->getName()) || intrinsicNamed(function->getName()) ||
      !function->getReturnType()->isIntegerType() || function->getNumParams() == 0 ||
      llvm::any_of(function->parameters(), isPointer) ||
      context_.getSourceManager().isInSystemHeader(function->getLocation()) || translation_.linker().bodyOf(function))
    return false;
  return noteReading();
}

/// Whether a condition is a predicate, or a conjunction with one in it.
bool FunctionTranslator::mentionsPredicate(const clang::Expr *expr) {
  if (const clang::BinaryOperator *both = asConjunction(expr))
    return mentionsPredicate(both->getRHS()) || mentionsPredicate(both->getLHS());
  const clang::CallExpr *called = asDirectCall(expr);
  return called && isPredicate(called->getDirectCallee());
}

std::pair<PredicateId, std::vector<Expr>> FunctionTranslator::atom(const clang::CallExpr *expr) {
  auto here = code_.at(expr->getBeginLoc());
  const clang::FunctionDecl *callee = expr->getDirectCallee();
  Predicate predicate{callee->getNameAsString()};
  std::vector<Expr> values;
  auto add = [&](std::string name, const Operand &value) {
    if (value.type.isPointer())
      code_.refuseProgram("a pointer as an argument of a predicate is not supported");
    std::ranges::replace(name, '.', '_');
    predicate.parameters.push_back({std::move(name), callee->hasPrototype() ? value.type : Type::unbounded()});
    values.push_back(arithmetic_.represent(value));
  };
  for (auto [index, value] : llvm::enumerate(arguments(expr))) {
    bool isNamed = index < callee->getNumParams() && !callee->getParamDecl(index)->getName().empty();
    std::string name = isNamed ? callee->getParamDecl(index)->getNameAsString() : "x" + std::to_string(index);
    clang::QualType type = expr->getArg(index)->getType();
    if (!isAggregate(type)) {
      add(name, value);
      continue;
    }
    if (!layouts_.partsOf(type))
      code_.refuseProgram("the type '" + type.getAsString() + "' is not supported as an argument of a predicate");
    for (const Layouts::Scalar &part : *layouts_.partsOf(type)) {
      Expr loaded = code_.load(advance(value.value, constant(part.offset)), part.type, "argument");
      add(name + "_" + part.name, {loaded, part.type});
    }
  }
  PredicateId id = translation_.predicateFor(predicate);
  if (program_.predicates[id].parameters.size() != values.size())
    code_.refuseProgram("the predicate '" + predicate.name + "' has another number of arguments elsewhere");
  return {id, std::move(values)};
}

} // namespace unheap::frontend
