#include "Condition.h"

#include "Clauses.h"

#include <clang/AST/ASTContext.h>
#include <clang/AST/Expr.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/IR/ConstantRange.h>
#include <llvm/Support/FormatVariadic.h>

namespace unheap::frontend {
namespace {

class ConditionPrinter : public clang::PrinterHelper {
public:
  ConditionPrinter(const clang::ASTContext &context, Condition &condition, bool isCheck)
      : context_(context), condition_(condition), isCheck_(isCheck) {}

  std::string print(const clang::Expr *expr) {
    std::string text;
    llvm::raw_string_ostream out(text);
    expr->printPretty(out, this, context_.getPrintingPolicy());
    return text;
  }

  bool handledStmt(clang::Stmt *statement, llvm::raw_ostream &out) override {
    std::optional<std::string> text;
    if (const clang::ParmVarDecl *parameter = parameterIn(statement))
      text = Pattern::hole(parameter->getFunctionScopeIndex());
    else if (const auto *call = llvm::dyn_cast<clang::CallExpr>(statement))
      text = validity(call);
    else if (const auto *relation = llvm::dyn_cast<clang::BinaryOperator>(statement))
      text = comparison(relation);
    out << text.value_or("");
    return text.has_value();
  }

private:
  static constexpr unsigned wideBits = 512;

  static const clang::ParmVarDecl *parameterIn(const clang::Stmt *statement) {
    const auto *name = llvm::dyn_cast<clang::DeclRefExpr>(statement);
    return name ? llvm::dyn_cast<clang::ParmVarDecl>(name->getDecl()) : nullptr;
  }

  std::string operand(const clang::Expr *expr) {
    const bool isLoose = llvm::isa<clang::BinaryOperator, clang::ConditionalOperator>(expr->IgnoreImpCasts());
    return isLoose ? "(" + print(expr) + ")" : print(expr);
  }

  std::optional<std::string> validity(const clang::CallExpr *call) {
    const clang::FunctionDecl *callee = call->getDirectCallee();
    if (!callee || (callee->isImplicit() && callee->getBuiltinID() == 0))
      throw Error(ErrorKind::Compilation, "'" + print(call->getCallee()) + "' is no declared function");
    const bool isString = callee->getName() == validString;
    if (!isString && callee->getName() != validRange)
      return std::nullopt;
    const clang::Expr *base = call->getArg(0)->IgnoreImpCasts();
    const clang::Type *element = base->getType()->getPointeeOrArrayElementType();
    if (!base->getType()->isPointerType() && !base->getType()->isArrayType())
      throw Error(ErrorKind::Compilation, "only a pointer can be valid");
    std::string pointer = operand(base);
    if (isString) {
      if (const clang::ParmVarDecl *parameter = parameterIn(base->IgnoreParenCasts()))
        condition_.extents[parameter->getFunctionScopeIndex()] = Pattern("0");
      return isCheck_ ? llvm::formatv("({0} && (__builtin_strlen({0}), 1))", pointer) : "(" + pointer + " != 0)";
    }
    const clang::Expr *low = call->getArg(1)->IgnoreImpCasts(), *high = call->getArg(2)->IgnoreImpCasts();
    if (const clang::ParmVarDecl *parameter = parameterIn(base->IgnoreParenCasts()))
      condition_.extents[parameter->getFunctionScopeIndex()] = Pattern(successorOf(high));
    if (!isCheck_ || (element->isIncompleteType() && !element->isVoidType()))
      return "(" + pointer + " != 0)";
    if (element->isVoidType())
      pointer = "((const char *)" + pointer + ")";
    return llvm::formatv("((long long)({3}) <= {1} || ({0} && ((void){0}[{1}], (void){0}[{2}], 1)))", pointer,
                         operand(low), print(high), successorOf(high));
  }

  std::string successorOf(const clang::Expr *high) {
    if (const auto known = high->getIntegerConstantExpr(context_))
      return llvm::toString(++known->extend(wideBits), 10);
    const auto *difference = llvm::dyn_cast<clang::BinaryOperator>(high->IgnoreParens());
    if (difference && difference->getOpcode() == clang::BO_Sub &&
        rangeOf(difference->getRHS()) == llvm::ConstantRange(llvm::APInt(wideBits, 1)))
      return print(difference->getLHS());
    return operand(high) + " + 1";
  }

  static const clang::BinaryOperator *asArithmetic(const clang::Expr *expr) {
    const auto *binary = llvm::dyn_cast<clang::BinaryOperator>(expr->IgnoreParenImpCasts());
    return binary && (binary->isAdditiveOp() || binary->isMultiplicativeOp()) &&
                   binary->getLHS()->getType()->isIntegerType()
               ? binary
               : nullptr;
  }

  llvm::ConstantRange rangeOf(clang::QualType type) const {
    const llvm::ConstantRange all = llvm::ConstantRange::getFull(context_.getIntWidth(type));
    return type->isSignedIntegerOrEnumerationType() ? all.signExtend(wideBits) : all.zeroExtend(wideBits);
  }

  /// The values that the expression has in ACSL.
  llvm::ConstantRange rangeOf(const clang::Expr *expr) const {
    if (const clang::BinaryOperator *binary = asArithmetic(expr)) {
      const llvm::ConstantRange left = rangeOf(binary->getLHS()), right = rangeOf(binary->getRHS());
      const clang::BinaryOperatorKind op = binary->getOpcode();
      return op == clang::BO_Add   ? left.add(right)
             : op == clang::BO_Sub ? left.sub(right)
             : op == clang::BO_Mul ? left.multiply(right)
             : op == clang::BO_Div ? left.sdiv(right)
                                   : left.srem(right);
    }
    expr = expr->IgnoreParenImpCasts();
    if (const auto known = expr->getIntegerConstantExpr(context_))
      return {known->extend(wideBits)};
    return rangeOf(expr->getType());
  }

  /// Whether each step is computed without loss: in the given type, or else in the one that C chooses.
  bool fits(const clang::Expr *expr, std::optional<clang::QualType> type = std::nullopt) const {
    const clang::BinaryOperator *binary = asArithmetic(expr);
    return rangeOf(type.value_or(expr->getType())).contains(rangeOf(expr)) &&
           (!binary || (rangeOf(type.value_or(binary->getType())).contains(rangeOf(expr)) &&
                        fits(binary->getLHS(), type) && fits(binary->getRHS(), type)));
  }

  std::string widened(const clang::Expr *expr) {
    if (const clang::BinaryOperator *binary = asArithmetic(expr))
      return llvm::formatv("({0} {1} {2})", widened(binary->getLHS()), binary->getOpcodeStr(),
                           widened(binary->getRHS()));
    const bool isLiteral = llvm::isa<clang::IntegerLiteral>(expr->IgnoreImpCasts());
    return (isLiteral && expr->IgnoreImpCasts()->getType()->isSignedIntegerType() ? "" : "(long long)") + operand(expr);
  }

  std::optional<std::string> exactly(const clang::Expr *expr) {
    if (fits(expr->IgnoreImpCasts()))
      return operand(expr);
    return fits(expr, context_.LongLongTy) ? std::optional(widened(expr)) : std::nullopt;
  }

  std::optional<std::string> comparison(const clang::BinaryOperator *relation) {
    const clang::Expr *left = relation->getLHS(), *right = relation->getRHS();
    if (!relation->isComparisonOp() || !left->getType()->isIntegerType() || !right->getType()->isIntegerType() ||
        (fits(left) && fits(right)))
      return std::nullopt;
    if (fits(left, context_.LongLongTy) && fits(right, context_.LongLongTy))
      return llvm::formatv("{0} {1} {2}", widened(left), relation->getOpcodeStr(), widened(right));
    std::vector<const clang::Expr *> lesser, greater;
    addTerms(left, lesser, greater);
    addTerms(right, greater, lesser);
    std::optional<std::string> text;
    if (lesser.size() == 1 && (greater.size() > 1 || !rangeOf(greater.front()).isAllNonNegative()))
      text = compareSum(greater, clang::BinaryOperator::reverseComparisonOp(relation->getOpcode()), lesser.front());
    else if (greater.size() == 1)
      text = compareSum(lesser, relation->getOpcode(), greater.front());
    condition_.mayWrap |= !text;
    return text;
  }

  void addTerms(const clang::Expr *expr, std::vector<const clang::Expr *> &added,
                std::vector<const clang::Expr *> &subtracted) {
    const clang::BinaryOperator *binary = asArithmetic(expr);
    if (!binary || !binary->isAdditiveOp() || exactly(expr))
      return added.push_back(expr);
    addTerms(binary->getLHS(), added, subtracted);
    if (binary->getOpcode() == clang::BO_Add)
      addTerms(binary->getRHS(), added, subtracted);
    else
      addTerms(binary->getRHS(), subtracted, added);
  }

  /// `a + b <= c` is `a <= c && b <= c - a`. Only a term that stands alone may be negative.
  std::optional<std::string> compareSum(llvm::ArrayRef<const clang::Expr *> terms, clang::BinaryOperatorKind op,
                                        const clang::Expr *limit) {
    const auto isNatural = [&](const clang::Expr *term) { return rangeOf(term).isAllNonNegative(); };
    const auto isExact = [&](const clang::Expr *term) { return exactly(term).has_value(); };
    if (!isExact(limit) || !isNatural(limit) || !llvm::all_of(terms, isExact) ||
        (terms.size() > 1 && !llvm::all_of(terms, isNatural)))
      return std::nullopt;
    const bool holdsBelow = op == clang::BO_LT || op == clang::BO_LE || op == clang::BO_NE;
    const bool holdsAbove = op == clang::BO_GT || op == clang::BO_GE || op == clang::BO_NE;
    const bool isWide = !fits(limit, context_.LongLongTy);
    std::string text = "(", room = (isWide ? "" : "(unsigned long long)") + *exactly(limit);
    if (!isNatural(terms.front()))
      text += *exactly(terms.front()) + (holdsBelow ? " < 0 || " : " >= 0 && ") + "(unsigned long long)";
    for (const clang::Expr *term : terms.drop_back()) {
      text += *exactly(term) + (holdsAbove ? " > " + room + " || " : " <= " + room + " && ");
      room += " - " + *exactly(term);
    }
    return text + *exactly(terms.back()) + " " + clang::BinaryOperator::getOpcodeStr(op).str() + " " + room + ")";
  }

  const clang::ASTContext &context_;
  Condition &condition_;
  bool isCheck_;
};

} // namespace

std::string Pattern::filled(llvm::function_ref<std::string(unsigned)> argument) const {
  std::string result;
  for (llvm::StringRef rest = text_; !rest.empty();) {
    const auto [before, after] = rest.split(mark);
    result += before;
    if (unsigned parameter = 0; !after.split(mark).first.getAsInteger(10, parameter))
      result += argument(parameter);
    rest = after.split(mark).second;
  }
  return result;
}

Condition conditionOf(const clang::FunctionDecl &draft) {
  const auto *body = llvm::cast<clang::CompoundStmt>(draft.getBody());
  const clang::Expr *predicate = llvm::cast<clang::ReturnStmt>(body->body_front())->getRetValue();
  Condition condition;
  condition.check = Pattern(ConditionPrinter(draft.getASTContext(), condition, /*isCheck=*/true).print(predicate));
  condition.guard = Pattern(ConditionPrinter(draft.getASTContext(), condition, /*isCheck=*/false).print(predicate));
  return condition;
}

} // namespace unheap::frontend
