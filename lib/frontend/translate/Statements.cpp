// Blocks, branches and loops.
#include "FunctionTranslator.h"

namespace unheap::frontend {
namespace {

Arithmetic::Overflow overflowRule(const Unit &unit, const FrontendOptions &options) {
  if (unit.isLibrary())
    return Arithmetic::Overflow::NeverHappens;
  if (unit.context().getLangOpts().isSignedOverflowDefined())
    return Arithmetic::Overflow::Wraps;
  return options.wrapSignedShifts ? Arithmetic::Overflow::ShiftsWrap : Arithmetic::Overflow::Checked;
}

/// Splits `a && b && c`, but only so far: each part may nest a branch.
void addConjuncts(const clang::Expr *condition, unsigned levels, std::vector<const clang::Expr *> &conjuncts) {
  const auto *both = llvm::dyn_cast<clang::BinaryOperator>(condition->IgnoreParens());
  if (levels == 0 || !both || both->getOpcode() != clang::BO_LAnd) {
    conjuncts.push_back(condition);
    return;
  }
  addConjuncts(both->getLHS(), levels - 1, conjuncts);
  conjuncts.push_back(both->getRHS());
}

} // namespace

FunctionTranslator::FunctionTranslator(Translation &translation, Source &source, Function &function)
    : translation_(translation), program_(translation.program()), survey_(translation.survey()), source_(source),
      layouts_(source.layouts()), context_(source.unit().context()), function_(function),
      code_(program_, function, source, translation.options().clearDeadPointers),
      arithmetic_(code_, survey_, 8 * program_.pointerBytes(), overflowRule(source.unit(), translation.options())) {}

void FunctionTranslator::translateBody(const clang::FunctionDecl *definition) {
  definition_ = definition;
  // The outermost scopes are never closed: returning ends all that lives in them.
  code_.openScope();
  std::size_t first = isAggregate(definition->getReturnType()) ? 1 : 0;
  for (auto [index, parameter] : llvm::enumerate(definition->parameters()))
    code_.orGiveUp(
        [&, &given = parameter, &position = index] { bindParameter(given, function_.parameters[first + position]); });
  const auto *body = llvm::cast<clang::CompoundStmt>(definition->getBody());
  code_.orGiveUp([&] { openBlock(body); });
  for (const clang::Stmt *child : body->body())
    statement(child);

  auto here = code_.at(body->getRBracLoc());
  if (code_.fallsThrough() && function_.result && definition->isMain())
    leaveFunction(constant(0));
  else if (code_.fallsThrough())
    returnStatement(nullptr);
  code_.addMissingLabels();
}

void FunctionTranslator::statement(const clang::Stmt *statement) {
  while (llvm::isa<clang::LabelStmt, clang::SwitchCase>(statement)) {
    const auto *label = llvm::dyn_cast<clang::LabelStmt>(statement);
    auto here = code_.at(statement->getBeginLoc());
    if (label ? label->getDecl()->isUsed() : labels_.contains(statement))
      code_.emit(Label{labelFor(statement)});
    statement = label ? label->getSubStmt() : llvm::cast<clang::SwitchCase>(statement)->getSubStmt();
  }
  auto here = code_.at(statement->getBeginLoc());
  code_.orGiveUp([&] {
    if (!isBlock(statement))
      return unlabelledStatement(statement);
    openBlock(statement);
    unlabelledStatement(statement);
    closeBlock(statement);
  });
}

void FunctionTranslator::unlabelledStatement(const clang::Stmt *statement) {
  using clang::Stmt;
  if (const auto *expr = llvm::dyn_cast<clang::Expr>(statement))
    return fullExpression([&] { discard(expr); });
  switch (statement->getStmtClass()) {
  case Stmt::NullStmtClass:
    return;
  case Stmt::AttributedStmtClass:
    return this->statement(llvm::cast<clang::AttributedStmt>(statement)->getSubStmt());
  case Stmt::CompoundStmtClass:
    for (const Stmt *child : statement->children())
      this->statement(child);
    return;
  case Stmt::DeclStmtClass:
    for (const clang::Decl *declaration : llvm::cast<clang::DeclStmt>(statement)->decls())
      declare(declaration);
    return;
  case Stmt::IfStmtClass:
    return ifStatement(llvm::cast<clang::IfStmt>(statement));
  case Stmt::WhileStmtClass: {
    const auto *repeat = llvm::cast<clang::WhileStmt>(statement);
    return loop(repeat->getCond(), repeat->getBody(), nullptr, nullptr);
  }
  case Stmt::DoStmtClass: {
    const auto *repeat = llvm::cast<clang::DoStmt>(statement);
    return loop(nullptr, repeat->getBody(), nullptr, repeat->getCond());
  }
  case Stmt::ForStmtClass: {
    const auto *repeat = llvm::cast<clang::ForStmt>(statement);
    if (repeat->getInit())
      this->statement(repeat->getInit());
    return loop(repeat->getCond(), repeat->getBody(), repeat->getInc(), nullptr);
  }
  case Stmt::SwitchStmtClass:
    return switchStatement(llvm::cast<clang::SwitchStmt>(statement));
  case Stmt::BreakStmtClass:
    return leaveBy(break_, "done");
  case Stmt::ContinueStmtClass:
    return leaveBy(continue_, "next");
  case Stmt::GotoStmtClass:
    return jumpTo(llvm::cast<clang::GotoStmt>(statement)->getLabel()->getStmt());
  case Stmt::IndirectGotoStmtClass:
    return computedGoto(llvm::cast<clang::IndirectGotoStmt>(statement));
  case Stmt::GCCAsmStmtClass:
    return fullExpression([&] { assembly(llvm::cast<clang::GCCAsmStmt>(statement)); });
  case Stmt::ReturnStmtClass:
    return returnStatement(llvm::cast<clang::ReturnStmt>(statement)->getRetValue());
  default:
    refuse(statement);
  }
}

/// The body of a branch or a loop is a block, with or without braces.
void FunctionTranslator::substatement(const clang::Stmt *body) {
  if (!llvm::isa<clang::Expr>(body))
    return statement(body);
  openBlock(body);
  statement(body);
  closeBlock(body);
}

void FunctionTranslator::openBlock(const clang::Stmt *block) {
  code_.openScope(block);
  for (const clang::VarDecl *local : survey_.revisitedIn(block)) {
    if (local->getType()->isConstantSizeType())
      beginLife(local, false);
    endLifeWithScope(local);
  }
  for (const clang::CompoundLiteralExpr *literal : survey_.repeatedIn(block))
    reserveRepeated(literal);
}

void FunctionTranslator::closeBlock(const clang::Stmt *block) {
  auto here = code_.at(block->getEndLoc());
  code_.closeScope();
}

void FunctionTranslator::fullExpression(llvm::function_ref<void()> build) {
  code_.openScope();
  build();
  code_.closeScope();
}

FunctionTranslator::Test FunctionTranslator::test(const clang::Expr *condition) {
  Test result;
  code_.openScope();
  result.before = code_.collect([&] { result.holds = this->condition(condition); });
  result.cleanup = code_.takeScope();
  return result;
}

std::vector<FunctionTranslator::Test> FunctionTranslator::tests(const clang::Expr *condition) {
  std::vector<const clang::Expr *> conjuncts;
  addConjuncts(condition, 8, conjuncts);
  std::vector<Test> steps;
  for (const clang::Expr *conjunct : conjuncts) {
    Test step = test(conjunct);
    if (!steps.empty() && step.before.empty())
      steps.back().holds = steps.back().holds && step.holds;
    else
      steps.push_back(std::move(step));
  }
  return steps;
}

void FunctionTranslator::ifStatement(const clang::IfStmt *branch) {
  if (std::optional<Check> pattern = asCheck(branch); pattern && isChecked(pattern->failure))
    return fullExpression([&] { check(*pattern); });
  if (!branch->getElse()) {
    std::vector<Test> steps = tests(branch->getCond());
    return guarded(steps, branch->getThen());
  }
  Test step = test(branch->getCond());
  code_.append(std::move(step.before));
  auto arm = [&](const clang::Stmt *body) {
    code_.append(step.cleanup);
    substatement(body);
  };
  if (step.holds.isConstant() && !containsJumpTarget(step.holds.isTrue() ? branch->getElse() : branch->getThen()))
    return arm(step.holds.isTrue() ? branch->getThen() : branch->getElse());
  code_.emit(
      If{step.holds, code_.collect([&] { arm(branch->getThen()); }), code_.collect([&] { arm(branch->getElse()); })});
}

/// Runs the body if all the tests pass.
void FunctionTranslator::guarded(llvm::MutableArrayRef<Test> steps, const clang::Stmt *body) {
  if (steps.empty())
    return substatement(body);
  Test &step = steps.front();
  code_.append(std::move(step.before));
  auto passed = [&] {
    code_.append(step.cleanup);
    guarded(steps.drop_front(), body);
  };
  if (step.holds.isTrue())
    passed();
  else if (step.holds.isFalse() && !containsJumpTarget(body))
    code_.append(step.cleanup);
  else
    code_.emit(If{step.holds, code_.collect(passed), step.cleanup});
}

void FunctionTranslator::loop(const clang::Expr *before, const clang::Stmt *body, const clang::Expr *step,
                              const clang::Expr *after) {
  // `do ... while (0)` is how macros write a block, and a loop would cost every proof an invariant.
  bool runsOnce = after && after->isIntegerConstantExpr(context_) && after->EvaluateKnownConstInt(context_).isZero();
  Exit done{code_.depth()}, next{code_.depth()};
  if (!runsOnce)
    done.jump = Break{};
  if (!step && !after)
    next.jump = Continue{};
  auto translateBody = [&] {
    llvm::SaveAndRestore breaks(break_, &done), continues(continue_, &next);
    substatement(body);
    arriveAt(next);
  };
  if (runsOnce) {
    translateBody();
    return arriveAt(done);
  }
  code_.emit(Loop{code_.collect([&] {
    // Compilers disagree about which loop a jump in a loop's own header belongs to.
    llvm::SaveAndRestore<Exit *> breaks(break_, nullptr), continues(continue_, nullptr);
    breakUnless(before);
    translateBody();
    if (step)
      statement(step);
    breakUnless(after);
  })});
}

void FunctionTranslator::breakUnless(const clang::Expr *condition) {
  if (!condition)
    return;
  for (Test &step : tests(condition)) {
    code_.append(std::move(step.before));
    if (!step.holds.isTrue())
      code_.emit(If{!step.holds, code_.collect([&] {
                      code_.append(step.cleanup);
                      code_.emit(Break{});
                    })});
    code_.append(std::move(step.cleanup));
  }
}

void FunctionTranslator::returnStatement(const clang::Expr *result) {
  fullExpression([&] {
    std::optional<Expr> returned;
    if (result && function_.result)
      returned = arithmetic_.valueAs(operand(result), *function_.result);
    else if (function_.result)
      returned = code_.havoc(*function_.result, Origin::Uninitialised, "the result of " + function_.name);
    else if (result && isAggregate(result->getType()))
      returnAggregate(result);
    else if (result)
      discard(result);
    leaveFunction(std::move(returned));
  });
}

void FunctionTranslator::leaveFunction(std::optional<Expr> result) {
  if (result && code_.hasCleanupFunctions())
    result = code_.save(*result, *function_.result, "result");
  code_.runCleanupFunctions();
  code_.emit(Return{std::move(result)});
}

void FunctionTranslator::returnAggregate(const clang::Expr *result) {
  Place destination{program_.ref(function_.parameters.front()), result->getType()};
  aggregateInto(destination.where, result);
  losePadding(destination);
}

} // namespace unheap::frontend
