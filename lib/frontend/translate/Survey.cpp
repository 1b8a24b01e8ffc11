#include "Survey.h"

#include "Checks.h"
#include "Layouts.h"
#include "Limits.h"
#include "VariableTypes.h"
#include "unheap/support/Error.h"

#include <llvm/Support/SaveAndRestore.h>

namespace unheap::frontend {
namespace {

const clang::VarDecl *variableNamedBy(const clang::Expr *expr) {
  const auto *reference = llvm::dyn_cast<clang::DeclRefExpr>(expr->IgnoreParens());
  return reference ? llvm::dyn_cast<clang::VarDecl>(reference->getDecl()) : nullptr;
}

/// Whether the translation of this node nests blocks of statements.
bool opensLevel(const clang::Stmt *statement) {
  return llvm::isa<clang::IfStmt, clang::WhileStmt, clang::DoStmt, clang::ForStmt, clang::SwitchStmt,
                   clang::AbstractConditionalOperator>(statement);
}

/// Whether `part` is the condition or the step of a loop.
bool isInLoopHeader(const clang::Stmt *part, const clang::Stmt *loop) {
  if (const auto *counted = llvm::dyn_cast<clang::ForStmt>(loop))
    return part == counted->getCond() || part == counted->getInc();
  if (const auto *tested = llvm::dyn_cast<clang::WhileStmt>(loop))
    return part == tested->getCond();
  return llvm::isa<clang::DoStmt>(loop) && part == llvm::cast<clang::DoStmt>(loop)->getCond();
}

bool isPointerSizedInteger(clang::QualType type, const clang::ASTContext &context) {
  return type->isIntegerType() && context.getTypeSize(type) == context.getTypeSize(context.VoidPtrTy);
}

bool isShortStep(const clang::Expr *count, const clang::ASTContext &context) {
  clang::Expr::EvalResult result;
  return count->EvaluateAsInt(result, context) && result.Val.getInt().abs().ult(limits::shortStep);
}

bool readsUnion(const clang::Expr *expr) {
  const auto *access = llvm::dyn_cast<clang::MemberExpr>(expr->IgnoreParenImpCasts());
  return access && llvm::cast<clang::FieldDecl>(access->getMemberDecl())->getParent()->isUnion();
}

/// An integer that is a cast pointer, but for short steps, as in `container_of`.
bool isNearPointer(const clang::Expr *expr, const clang::ASTContext &context) {
  expr = expr->IgnoreParens();
  if (!isPointerSizedInteger(expr->getType(), context))
    return false;
  if (const auto *cast = llvm::dyn_cast<clang::CastExpr>(expr))
    return cast->getCastKind() == clang::CK_PointerToIntegral ? !cast->isEvaluatable(context)
                                                              : isNearPointer(cast->getSubExpr(), context);
  const auto *sum = llvm::dyn_cast<clang::BinaryOperator>(expr);
  return sum && sum->isAdditiveOp() && isShortStep(sum->getRHS(), context) && isNearPointer(sum->getLHS(), context);
}

} // namespace

bool isBlock(const clang::Stmt *statement) {
  return llvm::isa<clang::CompoundStmt, clang::IfStmt, clang::SwitchStmt, clang::WhileStmt, clang::DoStmt,
                   clang::ForStmt>(statement);
}

void Survey::add(const clang::FunctionDecl *definition) {
  reach(definition);
  for (; !waiting_.empty(); waiting_.pop_front())
    survey(waiting_.front());
}

void Survey::reach(const clang::NamedDecl *definition) {
  if (definition && reached_.insert(definition).second)
    waiting_.push_back(definition);
}

void Survey::survey(const clang::NamedDecl *definition) {
  current_ = definition;
  jumpsBack_ = false;
  currentTargets_.clear();
  currentLiterals_.clear();
  if (const auto *function = llvm::dyn_cast<clang::FunctionDecl>(definition)) {
    for (const clang::ParmVarDecl *parameter : function->parameters())
      walkBounds(parameter->getOriginalType());
    walk(function->getBody());
  } else {
    walk(llvm::cast<clang::VarDecl>(definition)->getInit());
  }
  if (jumpsBack_)
    for (const clang::Stmt *target : currentTargets_)
      targets_[target].earliest = 0;
}

void Survey::walk(const clang::Stmt *statement) {
  // A run of labels nests in the tree, and may be long.
  while (llvm::isa_and_nonnull<clang::LabelStmt, clang::SwitchCase>(statement)) {
    noteTarget(statement);
    const auto *label = llvm::dyn_cast<clang::LabelStmt>(statement);
    statement = label ? label->getSubStmt() : llvm::cast<clang::SwitchCase>(statement)->getSubStmt();
  }
  if (!statement)
    return;
  ++position_;
  llvm::SaveAndRestore nesting(nesting_, nesting_ + (opensLevel(statement) ? 1 : 0));
  llvm::SaveAndRestore depth(depth_, depth_ + 1);
  auto refuse = [&](const std::string &what, unsigned limit) {
    throw Error(ErrorKind::Unsupported, what + " nested more than " + std::to_string(limit) + " deep",
                linker_.unitOf(current_).describe(statement->getBeginLoc()));
  };
  if (nesting_ > limits::nesting)
    refuse("branches and loops are", limits::nesting);
  if (depth_ > limits::expressionDepth)
    refuse("this expression is", limits::expressionDepth);

  llvm::SaveAndRestore loop(outermostLoop_);
  if (!outermostLoop_ && llvm::isa<clang::WhileStmt, clang::DoStmt, clang::ForStmt>(statement))
    outermostLoop_ = position_;
  if (std::optional<Check> check = asCheck(statement);
      check && intrinsicCalledBy(check->failure) == Intrinsic::AssertFail && !check->failsWhen)
    noteCheck(check->condition, false);

  if (llvm::isa<clang::IndirectGotoStmt>(statement))
    for (const clang::Stmt *target : currentTargets_)
      if (llvm::isa<clang::LabelStmt>(target))
        noteJump(target);

  if (const auto *expr = llvm::dyn_cast<clang::Expr>(statement))
    walkExpression(expr);
  else if (isBlock(statement))
    walkBlock(statement);
  else if (const auto *jump = llvm::dyn_cast<clang::GotoStmt>(statement))
    noteJump(jump->getLabel()->getStmt());
  else if (const auto *declarations = llvm::dyn_cast<clang::DeclStmt>(statement))
    llvm::for_each(declarations->decls(), [&](const clang::Decl *declaration) { walkDeclaration(declaration); });
  else
    walkChildren(statement);
}

void Survey::walkChildren(const clang::Stmt *statement) {
  for (const clang::Stmt *child : statement->children()) {
    std::size_t earlier = currentLiterals_.size();
    walk(child);
    if (isInLoopHeader(child, statement))
      for (const Literal &literal : llvm::drop_begin(currentLiterals_, earlier))
        if (literal.block == bindings_->block)
          noteRepeated(literal);
  }
}

void Survey::walkBlock(const clang::Stmt *block) {
  allBindings_.push_back({block, nullptr, bindings_, position_});
  llvm::SaveAndRestore<const Binding *> bindings(bindings_, &allBindings_.back());
  extents_[block].first = position_;
  walkChildren(block);
  extents_[block].second = position_;
}

void Survey::walkBounds(clang::QualType type) {
  for (const TypeOperand &operand : operandsOf(type, current_->getASTContext()))
    walk(operand.expr);
}

void Survey::walkDeclaration(const clang::Decl *declaration) {
  if (const auto *alias = llvm::dyn_cast<clang::TypedefNameDecl>(declaration))
    walkBounds(alias->getUnderlyingType());
  const auto *variable = llvm::dyn_cast<clang::VarDecl>(declaration);
  if (variable)
    walkBounds(variable->getType());
  if (!variable || !variable->hasLocalStorage())
    return;
  allBindings_.push_back({bindings_->block, variable, bindings_, ++position_});
  bindings_ = &allBindings_.back();
  if (const auto *cleanup = variable->getAttr<clang::CleanupAttr>()) {
    addressTaken_.insert(variable);
    noteFunction(cleanup->getFunctionDecl());
  }
  if (const clang::Expr *initialiser = variable->getInit()) {
    llvm::SaveAndRestore initialising(initialising_, variable);
    walk(initialiser);
    noteAssignment(variable, initialiser);
  }
}

void Survey::walkExpression(const clang::Expr *expr) {
  if (const auto *trait = llvm::dyn_cast<clang::UnaryExprOrTypeTraitExpr>(expr)) {
    if (!trait->getTypeOfArgument()->isVariablyModifiedType())
      return;
    walkBounds(trait->getTypeOfArgument());
  } else if (const auto *cast = llvm::dyn_cast<clang::ExplicitCastExpr>(expr)) {
    walkBounds(cast->getType());
  } else if (llvm::isa<clang::VAArgExpr>(expr)) {
    walkBounds(expr->getType());
  } else if (const auto *literal = llvm::dyn_cast<clang::CompoundLiteralExpr>(expr); literal && bindings_) {
    walkBounds(literal->getType());
    currentLiterals_.push_back({literal, bindings_->block, position_});
  } else if (const auto *reference = llvm::dyn_cast<clang::DeclRefExpr>(expr)) {
    noteReference(reference);
  } else if (const auto *call = llvm::dyn_cast<clang::CallExpr>(expr)) {
    noteCall(call);
  } else if (const auto *address = llvm::dyn_cast<clang::AddrLabelExpr>(expr)) {
    auto &labels = addressedLabels_[llvm::cast<clang::Decl>(address->getLabel()->getDeclContext())];
    if (!llvm::is_contained(labels, address->getLabel()))
      labels.push_back(address->getLabel());
  }

  llvm::SaveAndRestore nearPointer(isInNearPointer_);
  if (const auto *cast = llvm::dyn_cast<clang::CastExpr>(expr)) {
    const clang::ASTContext &context = current_->getASTContext();
    if (cast->getCastKind() == clang::CK_IntegralToPointer) {
      isInNearPointer_ = isNearPointer(cast->getSubExpr(), context);
      makesPointersFromNumbers_ |= !isInNearPointer_;
    }
    makesPointersFromNumbers_ |= cast->getCastKind() == clang::CK_PointerToIntegral && readsUnion(cast->getSubExpr());
    comparesAddresses_ |=
        cast->getCastKind() == clang::CK_PointerToIntegral && !isInNearPointer_ && !cast->isEvaluatable(context);
  }
  walkChildren(expr);
  if (const auto *binary = llvm::dyn_cast<clang::BinaryOperator>(expr))
    noteUseOfAddresses(binary);

  if (const auto *unary = llvm::dyn_cast<clang::UnaryOperator>(expr); unary && unary->getOpcode() == clang::UO_AddrOf) {
    if (const clang::VarDecl *variable = variableNamedBy(unary->getSubExpr()))
      addressTaken_.insert(linker_.definitionOf(variable));
  } else if (const auto *binary = llvm::dyn_cast<clang::BinaryOperator>(expr); binary && binary->isAssignmentOp()) {
    clang::BinaryOperatorKind op = binary->getOpcode();
    const clang::VarDecl *variable = variableNamedBy(binary->getLHS());
    if (variable && op != clang::BO_AddAssign && op != clang::BO_SubAssign)
      noteAssignment(variable, op == clang::BO_Assign ? binary->getRHS() : binary);
  }
}

void Survey::noteTarget(const clang::Stmt *target) {
  ++position_;
  targets_[target] = {bindings_, position_, outermostLoop_.value_or(position_)};
  currentTargets_.push_back(target);
}

void Survey::noteCall(const clang::CallExpr *call) {
  const std::optional<Intrinsic> intrinsic = intrinsicCalledBy(call);
  const clang::FunctionDecl *callee = call->getDirectCallee();
  auto hasClass = [&](const clang::Expr *argument) {
    return variadicClassOf(argument->getType(), current_->getASTContext()) != 0;
  };
  mixesVariadicClasses_ |= (!callee || callee->isVariadic() || !callee->hasPrototype()) && !isInLibrary() &&
                           llvm::any_of(call->arguments(), hasClass);
  if (intrinsic == Intrinsic::VaStart)
    variadic_.insert(current_);
  if ((intrinsic == Intrinsic::Assert || intrinsic == Intrinsic::Assume) && call->getNumArgs() == 1)
    noteCheck(call->getArg(0), intrinsic == Intrinsic::Assume);
  if (!intrinsic || linker_.definitionOf(callee))
    return;
  jumpsBetweenFunctions_ |= intrinsic == Intrinsic::LongJump;
  if (intrinsic == Intrinsic::SetJump) {
    noteTarget(call);
    setJumps_[current_].push_back(call);
    jumpsBack_ = true;
  }
}

bool Survey::usesAnyOf(llvm::StringRef names) const {
  return llvm::any_of(llvm::split(names, ' '), [&](llvm::StringRef name) { return usedFromLibrary_.contains(name); });
}

void Survey::noteJump(const clang::Stmt *label) {
  auto target = targets_.find(label);
  if (target == targets_.end())
    return;
  jumpsBack_ = true;
  unsigned start = target->second.position;
  for (const Binding *binding = bindings_; binding && binding->position > start; binding = binding->outer)
    if (binding->variable && extents_[binding->block].first < start && revisited_.insert(binding->variable).second)
      revisitedIn_[binding->block].push_back(binding->variable);
  for (const Literal &literal : llvm::reverse(currentLiterals_)) {
    if (literal.position < start)
      break;
    if (auto [first, last] = extents_[literal.block]; first < start && last == 0) // The block is still open.
      noteRepeated(literal);
  }
}

void Survey::noteRepeated(const Literal &literal) {
  if (!llvm::is_contained(repeatedIn_[literal.block], literal.expr))
    repeatedIn_[literal.block].push_back(literal.expr);
}

void Survey::noteUseOfAddresses(const clang::BinaryOperator *expr) {
  auto isAddress = [&](const clang::Expr *side) {
    return side->getType()->isPointerType() &&
           !side->isNullPointerConstant(current_->getASTContext(), clang::Expr::NPC_NeverValueDependent) &&
           !llvm::isa<clang::IntegerLiteral>(side->IgnoreParenCasts());
  };
  clang::BinaryOperatorKind op = expr->getOpcode();
  const clang::Expr *left = expr->getLHS(), *right = expr->getRHS();
  if ((expr->isComparisonOp() || op == clang::BO_Sub) && isAddress(left) && isAddress(right) && !isInLibrary())
    (expr->isEqualityOp() && left->getType()->getPointeeType()->isRecordType() ? comparesRecords_
                                                                               : comparesAddresses_) = true;
  if ((expr->isAdditiveOp() || op == clang::BO_AddAssign || op == clang::BO_SubAssign) && !isInNearPointer_ &&
      !movesAddresses_)
    movesAddresses_ = isCastPointer(left) != isCastPointer(right);
}

bool Survey::noticesWrapping(clang::QualType pointer, bool isStepSigned) const {
  // An unsigned step over bytes may go backwards, to the record around a member.
  return comparesAddresses_ || (comparesRecords_ && (pointer->getPointeeType()->isRecordType() || !isStepSigned));
}

void Survey::noteFunction(const clang::FunctionDecl *function) {
  const clang::FunctionDecl *definition = linker_.definitionOf(function);
  if (!definition && !isInLibrary())
    usedFromLibrary_.insert(plainName(symbolOf(function)));
  if (definition && definition == linker_.stubFor(function))
    stubbed_.insert(function->getNameAsString());
  if (!definition)
    ++functionUses_[function->getName()].all;
  else if (!isViolation(definition, linker_.options()))
    reach(definition);
}

void Survey::noteReference(const clang::DeclRefExpr *reference) {
  if (const auto *function = llvm::dyn_cast<clang::FunctionDecl>(reference->getDecl())) {
    noteFunction(function);
  } else if (const auto *variable = llvm::dyn_cast<clang::VarDecl>(reference->getDecl())) {
    const clang::VarDecl *definition = linker_.definitionOf(variable);
    if (variable->hasLocalStorage())
      lastUse_[variable] = position_;
    else
      reach(definition);
    // Only a block can be read-only, and this declaration lets the program write to the constant.
    if (definition->getType().isConstQualified() && !variable->getType().isConstQualified())
      addressTaken_.insert(definition);
    if (variable == initialising_)
      selfReferring_.insert(variable);
  }
}

void Survey::noteCheck(const clang::Expr *condition, bool isAssumed) {
  const clang::CallExpr *call = asDirectCall(condition);
  if (!call)
    return;
  Uses &uses = functionUses_[call->getDirectCallee()->getName()];
  uses.isAssumedFirst |= isAssumed && uses.asserted == 0;
  ++(isAssumed ? uses.assumed : uses.asserted);
}

bool Survey::isUsedAsPredicate(llvm::StringRef name) const {
  Uses uses = functionUses_.lookup(name);
  return uses.assumed > 0 && !uses.isAssumedFirst && uses.asserted + uses.assumed == uses.all;
}

void Survey::noteAssignment(const clang::VarDecl *variable, const clang::Expr *value) {
  clang::ASTContext &context = current_->getASTContext();
  if (!variable->hasLocalStorage() || llvm::isa<clang::ParmVarDecl>(variable) ||
      !isPointerSizedInteger(variable->getType(), context))
    return;
  if (isCastPointer(value))
    carriers_.try_emplace(variable, true);
  else if (const auto *literal = llvm::dyn_cast<clang::IntegerLiteral>(value->IgnoreParenCasts());
           !literal || literal->getValue() != 0)
    carriers_[variable] = false;
}

bool Survey::isCastPointer(const clang::Expr *expr) const {
  const clang::ASTContext &context = current_->getASTContext();
  expr = expr->IgnoreParens();
  if (!isPointerSizedInteger(expr->getType(), context))
    return false;
  if (const auto *cast = llvm::dyn_cast<clang::CastExpr>(expr))
    return cast->getCastKind() == clang::CK_PointerToIntegral ? !cast->isEvaluatable(context)
                                                              : isCastPointer(cast->getSubExpr());
  if (const auto *sum = llvm::dyn_cast<clang::BinaryOperator>(expr); sum && sum->isAdditiveOp()) {
    bool left = isCastPointer(sum->getLHS()), right = isCastPointer(sum->getRHS());
    return left != right && (left || sum->getOpcode() == clang::BO_Add);
  }
  return carriers_.lookup(variableNamedBy(expr));
}

bool Survey::contains(const clang::Stmt *block, const clang::Stmt *target) const {
  auto [first, last] = extents_.lookup(block);
  unsigned position = targets_.at(target).position;
  return first < position && position <= last;
}

bool Survey::mayBeUsedAfter(const clang::VarDecl *local, const clang::Stmt *target) const {
  return lastUse_.lookup(local) > targets_.at(target).earliest;
}

} // namespace unheap::frontend
