// The functions and quantifiers of CBMC's harnesses that C cannot express.
#include "FunctionTranslator.h"

namespace unheap::frontend {
namespace {

void addOperandsOfAnd(const clang::Expr *condition, std::vector<const clang::Expr *> &operands) {
  const auto *both = llvm::dyn_cast<clang::BinaryOperator>(condition->IgnoreParenImpCasts());
  if (!both || both->getOpcode() != clang::BO_LAnd)
    return operands.push_back(condition->IgnoreParenImpCasts());
  addOperandsOfAnd(both->getLHS(), operands);
  addOperandsOfAnd(both->getRHS(), operands);
}

/// What must hold of a value for it to matter: the premise of a `forall`, and all of an `exists`.
const clang::Expr *guardOf(const clang::Expr *body, bool isForAll, const clang::ASTContext &context) {
  body = body->IgnoreParenCasts();
  if (!isForAll)
    return body;
  if (const auto *implication = llvm::dyn_cast<clang::ConditionalOperator>(body)) {
    const std::optional<llvm::APSInt> otherwise = implication->getFalseExpr()->getIntegerConstantExpr(context);
    return otherwise && !otherwise->isZero() ? implication->getCond() : nullptr;
  }
  const auto *either = llvm::dyn_cast<clang::BinaryOperator>(body);
  const auto *negation = either && either->getOpcode() == clang::BO_LOr
                             ? llvm::dyn_cast<clang::UnaryOperator>(either->getLHS()->IgnoreParenImpCasts())
                             : nullptr;
  return negation && negation->getOpcode() == clang::UO_LNot ? negation->getSubExpr() : nullptr;
}

bool isVariable(const clang::Stmt *expr, const clang::VarDecl *variable) {
  const auto *reference = llvm::dyn_cast<clang::DeclRefExpr>(expr);
  return reference && reference->getDecl() == variable;
}

bool mentions(const clang::Stmt *expr, const clang::VarDecl *variable) {
  return expr && (isVariable(expr, variable) ||
                  llvm::any_of(expr->children(), [&](const clang::Stmt *child) { return mentions(child, variable); }));
}

} // namespace

Operand FunctionTranslator::cproverCall(Intrinsic intrinsic, const clang::CallExpr *expr) {
  const llvm::StringRef name = expr->getDirectCallee()->getName();
  const Type truth = Type::machine(1, false);
  if (intrinsic == Intrinsic::Quantifier)
    return {quantified(expr, name.ends_with("forall")), truth};
  const std::vector<Operand> values = arguments(expr);
  auto pointer = [&](std::size_t index) { return arithmetic_.valueAs(values[index], Type::pointer()); };
  auto startOf = [&](std::size_t index) { return advance(pointer(index), -offsetOf(pointer(index))); };
  // Undeclared, such a function returns `int`.
  auto asDeclared = [&](const Operand &result) {
    if (result.value.sort() == Sort::Int)
      code_.giveUpIf(!inRange(typeOf(expr->getType()), result.value),
                     "the result of '" + name.str() + "' does not fit its declared type");
    return result;
  };

  switch (intrinsic) {
  case Intrinsic::Accessible: {
    const Primitive primitive = name.ends_with("w_ok") ? Primitive::WritableBytes : Primitive::ReadableBytes;
    const Expr size = values.size() > 1 ? arithmetic_.valueAs(values[1], sizeType())
                                        : sizeOf(expr->getArg(0)
                                                     ->IgnoreImpCasts()
                                                     ->getType()
                                                     ->getPointeeOrArrayElementType()
                                                     ->getCanonicalTypeInternal());
    return {
        lessEqual(size, compute({primitive, {pointer(0)}}, Type::machine(64, true), "whether memory can be accessed")),
        truth};
  }
  case Intrinsic::ObjectSize:
    return asDeclared(
        {code_.produce("size", sizeType(), [&](VarId target) { return Measure{target, pointer(0)}; }), sizeType()});
  case Intrinsic::PointerOffset:
    return asDeclared({wrap(arithmetic_.offsetType(), offsetOf(pointer(0))), arithmetic_.offsetType()});
  case Intrinsic::PointerObject:
    return {startOf(0), sizeType()};
  case Intrinsic::SameObject:
    return {equal(blockOf(pointer(0)), blockOf(pointer(1))), truth};
  case Intrinsic::OverflowTest: {
    const Type first = values[0].type, second = values[1].type;
    const Type type = first.bits == second.bits  ? Type::machine(first.bits, first.isSigned && second.isSigned)
                      : first.bits > second.bits ? first
                                                 : second;
    const Expr left = arithmetic_.valueAs(values[0], type), right = arithmetic_.valueAs(values[1], type);
    return {!inRange(type, name.ends_with("plus")    ? left + right
                           : name.ends_with("minus") ? left - right
                                                     : left * right),
            truth};
  }
  default: {
    Computation computation{Primitive::Uninterpreted};
    for (auto [argument, given] : llvm::zip(expr->arguments(), values)) {
      if (isAggregate(argument->getType()) || expr->getType()->isPointerType())
        refuse(expr);
      computation.operands.push_back(arithmetic_.represent(given));
    }
    return {compute(std::move(computation), typeOf(expr->getType()), name.str()), typeOf(expr->getType())};
  }
  }
}

/// A loop over the range that the leading comparisons of the quantified variable allow.
Expr FunctionTranslator::quantified(const clang::CallExpr *expr, bool isForAll) {
  const auto *block = llvm::dyn_cast<clang::StmtExpr>(expr->getArg(0)->IgnoreParenCasts());
  const auto *declaration = block ? llvm::dyn_cast<clang::DeclStmt>(block->getSubStmt()->body_front()) : nullptr;
  const auto *bound = declaration && declaration->isSingleDecl()
                          ? llvm::dyn_cast<clang::VarDecl>(declaration->getSingleDecl())
                          : nullptr;
  const auto *body = bound ? llvm::dyn_cast<clang::Expr>(block->getSubStmt()->body_back()) : nullptr;
  const clang::Expr *guard = body ? guardOf(body, isForAll, context_) : nullptr;
  if (!guard || !bound->getType()->isIntegerType() || homeOf(bound).isInMemory)
    code_.refuse("a quantifier must be over one integer, and start with its range");

  const Type type = typeOf(bound->getType());
  Expr low = constant(type.min()), high = constant(type.max());
  std::vector<const clang::Expr *> conjuncts;
  addOperandsOfAnd(guard, conjuncts);
  for (const clang::Expr *conjunct : conjuncts) {
    const auto *comparison = llvm::dyn_cast<clang::BinaryOperator>(conjunct);
    const bool isOnLeft = comparison && isVariable(comparison->getLHS()->IgnoreParenImpCasts(), bound);
    if (!comparison || !comparison->isRelationalOp() ||
        (!isOnLeft && !isVariable(comparison->getRHS()->IgnoreParenImpCasts(), bound)))
      break;
    const clang::Expr *limit = isOnLeft ? comparison->getRHS() : comparison->getLHS();
    if (mentions(limit, bound) || !limit->getType()->isIntegerType())
      break;
    const clang::BinaryOperatorKind op =
        isOnLeft ? comparison->getOpcode() : clang::BinaryOperator::reverseComparisonOp(comparison->getOpcode());
    const Expr number = exact(limit) + constant(op == clang::BO_LT ? -1 : op == clang::BO_GT ? 1 : 0);
    if (op == clang::BO_LT || op == clang::BO_LE)
      high = ite(less(number, high), number, high);
    else if (!type.isSigned || typeOf(limit->getType()).isSigned) // Otherwise negative values pass too.
      low = ite(less(low, number), number, low);
  }

  const VarId index = homeOf(bound).variable, holds = code_.temporary("holds", Type::boolean());
  code_.emit(Assign{holds, boolean(isForAll)});
  code_.emit(If{lessEqual(low, high), code_.collect([&] {
                  const Expr last = code_.save(high, type, "last");
                  code_.emit(Assign{index, low});
                  code_.emit(Loop{code_.collect([&] {
                    fullExpression([&] { code_.assign(holds, condition(body)); });
                    const Expr isDecided = equal(program_.ref(holds), boolean(!isForAll));
                    code_.emit(If{isDecided || lessEqual(last, program_.ref(index)),
                                  code_.collect([&] { code_.emit(Break{}); })});
                    code_.emit(Assign{index, program_.ref(index) + constant(1)});
                  })});
                })});
  return program_.ref(holds);
}

} // namespace unheap::frontend
