// The effects of statements and expressions. Those of calls are in CallEffects.cpp.
#include "EffectWalker.h"

#include <llvm/Support/SaveAndRestore.h>

namespace unheap::api {
namespace {

Source blockOf(Source source) {
  if (!source.isLoaded)
    source.member.clear();
  return source;
}

Sources joined(Sources first, Sources second) {
  first.merge(second);
  return first;
}

/// `SIZE_MAX` becomes -1, which C converts back in a comparison.
std::int64_t resultCode(const llvm::APSInt &constant) { return constant.extOrTrunc(64).getSExtValue(); }

bool holdsPointers(clang::QualType type) { return type->isPointerType() || type->isRecordType(); }

} // namespace

Effects EffectWalker::walk(const Effects &soFar) {
  effects_ = {.parameters = std::vector<Usage>(function_->getNumParams()), .repeats = soFar.repeats};
  written_.clear();
  depthOfWrite_.reset();
  hasGrown_ = isPastLabel_ = false;
  for (auto [index, parameter] : llvm::enumerate(function_->parameters()))
    if (!parameter->getType()->isRecordType())
      store(variable(parameter), {Source::parameter(index)});
  statement(function_->getBody());
  effects_.repeats |= soFar.repeats;
  return effects_;
}

void EffectWalker::statement(const clang::Stmt *node) {
  if (!node)
    return;
  if (const auto *expr = llvm::dyn_cast<clang::Expr>(node)) {
    value(expr);
    return;
  }
  if (const auto *exit = llvm::dyn_cast<clang::ReturnStmt>(node))
    return noteReturn(exit);
  if (const auto *group = llvm::dyn_cast<clang::DeclStmt>(node)) {
    for (const clang::Decl *declaration : group->decls())
      if (const auto *local = llvm::dyn_cast<clang::VarDecl>(declaration);
          local && local->hasLocalStorage() && local->hasInit())
        store(variable(local), value(local->getInit()));
    return;
  }
  const clang::Expr *condition = nullptr;
  if (const auto *branch = llvm::dyn_cast<clang::IfStmt>(node))
    condition = branch->getCond();
  else if (const auto *loop = llvm::dyn_cast<clang::WhileStmt>(node))
    condition = loop->getCond();
  else if (const auto *counted = llvm::dyn_cast<clang::ForStmt>(node))
    condition = counted->getCond();
  const auto *once = llvm::dyn_cast<clang::DoStmt>(node);
  effects_.repeats |=
      llvm::isa<clang::WhileStmt, clang::ForStmt>(node) || (once && !once->getCond()->isIntegerConstantExpr(context_));
  isPastLabel_ |= llvm::isa<clang::LabelStmt>(node) && effects_.success;
  const llvm::SaveAndRestore nested(depth_, depth_ + (condition ? 1 : 0));
  for (const clang::Stmt *child : node->children())
    child &&child == condition ? test(condition) : statement(child);
}

void EffectWalker::noteReturn(const clang::ReturnStmt *exit) {
  const clang::Expr *result = exit->getRetValue();
  if (!result)
    return;
  effects_.result.merge(value(result));
  if (const clang::QualType pointee = result->IgnoreParenCasts()->getType()->getPointeeType();
      !pointee.isNull() && pointee->isRecordType())
    effects_.resultPointee = pointee.getTypePtr();
  if (const auto constant = result->getIntegerConstantExpr(context_))
    effects_.constantResults.insert(resultCode(*constant));
  if (depthOfWrite_ && depth_ <= *depthOfWrite_ && !isPastLabel_) {
    effects_.success = resultOnSuccess(result);
    depthOfWrite_.reset();
  }
}

/// A function succeeds where the pointer that it tests is not null.
std::optional<std::int64_t> EffectWalker::resultOnSuccess(const clang::Expr *result) {
  if (const auto constant = result->getIntegerConstantExpr(context_))
    return resultCode(*constant);
  result = result->IgnoreParenImpCasts();
  std::optional<std::int64_t> truth;
  if (const auto *choice = llvm::dyn_cast<clang::ConditionalOperator>(result)) {
    truth = resultOnSuccess(choice->getCond());
    const auto failure =
        (truth == 0 ? choice->getTrueExpr() : choice->getFalseExpr())->getIntegerConstantExpr(context_);
    if (truth && failure)
      effects_.constantResults.insert(resultCode(*failure));
    return truth ? resultOnSuccess(*truth != 0 ? choice->getTrueExpr() : choice->getFalseExpr()) : std::nullopt;
  }
  if (const auto *invocation = llvm::dyn_cast<clang::CallExpr>(result); invocation && invocation->getDirectCallee())
    if (const clang::FunctionDecl *definition = analysis_.linker_.definitionOf(invocation->getDirectCallee())) {
      effects_.constantResults.merge(std::set(analysis_.of(definition).constantResults));
      return analysis_.of(definition).success;
    }
  const auto *comparison = llvm::dyn_cast<clang::BinaryOperator>(result);
  const auto *negation = llvm::dyn_cast<clang::UnaryOperator>(result);
  if (result->getType()->isPointerType())
    truth = 1;
  else if (comparison && comparison->isEqualityOp() && comparison->getLHS()->getType()->isPointerType())
    truth = comparison->getOpcode() == clang::BO_NE ? 1 : 0;
  else if (negation && negation->getOpcode() == clang::UO_LNot && negation->getSubExpr()->getType()->isPointerType())
    truth = 0;
  return truth;
}

void EffectWalker::test(const clang::Expr *condition) { mark(value(condition), &Usage::isTested); }

Sources EffectWalker::value(const clang::Expr *expr) {
  expr = expr->IgnoreParens();
  if (llvm::isa<clang::UnaryExprOrTypeTraitExpr>(expr))
    return {};
  if (const auto *conversion = llvm::dyn_cast<clang::CastExpr>(expr))
    return cast(conversion);
  if (const auto *operation = llvm::dyn_cast<clang::UnaryOperator>(expr))
    return unary(operation);
  if (const auto *operation = llvm::dyn_cast<clang::BinaryOperator>(expr))
    return binary(operation);
  if (const auto *invocation = llvm::dyn_cast<clang::CallExpr>(expr))
    return call(invocation);
  if (const auto *choice = llvm::dyn_cast<clang::ConditionalOperator>(expr)) {
    test(choice->getCond());
    Sources first = value(choice->getTrueExpr());
    return joined(std::move(first), value(choice->getFalseExpr()));
  }
  if (const auto *list = llvm::dyn_cast<clang::InitListExpr>(expr); list && list->getType()->isRecordType()) {
    // A struct's value is the block that holds it.
    const Source block{Source::Root::Local, analysis_.numberOf(list)};
    for (auto [field, initial] : llvm::zip(list->getType()->getAsRecordDecl()->fields(), list->inits()))
      store({{block, keyOf(field), keyOf(field)}}, initial ? value(initial) : Sources());
    return {block};
  }
  Sources all;
  for (const clang::Stmt *child : expr->children())
    if (const auto *operand = llvm::dyn_cast_or_null<clang::Expr>(child))
      all.merge(value(operand));
    else
      statement(child);
  return all;
}

Sources EffectWalker::cast(const clang::CastExpr *expr) {
  const clang::Expr *operand = expr->getSubExpr();
  if (expr->getCastKind() == clang::CK_ArrayToPointerDecay)
    return addresses(place(operand));
  if (expr->getCastKind() == clang::CK_LValueToRValue) {
    const Cells cells = place(operand);
    Sources loaded = load(cells);
    if (expr->getType()->isRecordType())
      return addresses(cells);
    if (!holdsPointers(expr->getType()))
      std::erase_if(loaded, [](const Source &source) { return source.isLoaded; });
    return loaded;
  }
  Sources sources = value(operand);
  if (operand->getType()->isVoidPointerType() && expr->getType()->isPointerType() &&
      !expr->getType()->isVoidPointerType())
    for (const Source &source : sources)
      if (source == Source::parameter(source.number))
        effects_.parameters[source.number].pointee = expr->getType()->getPointeeType().getTypePtr();
  return sources;
}

Sources EffectWalker::unary(const clang::UnaryOperator *expr) {
  const clang::Expr *operand = expr->getSubExpr();
  if (expr->getOpcode() == clang::UO_AddrOf)
    return addresses(place(operand));
  if (expr->getOpcode() == clang::UO_LNot) {
    test(operand);
    return {};
  }
  if (!expr->isIncrementDecrementOp())
    return value(operand);
  const Cells cells = place(operand);
  Sources old = load(cells);
  store(cells, {});
  step(cells, expr->isIncrementOp());
  if (operand->getType()->isPointerType())
    mark(old, &Usage::isIndexed);
  else if (expr->isDecrementOp())
    mark(old, &Usage::isBound);
  return operand->getType()->isPointerType() ? old : Sources();
}

Sources EffectWalker::binary(const clang::BinaryOperator *expr) {
  if (expr->isLogicalOp()) {
    test(expr->getLHS());
    test(expr->getRHS());
    return {};
  }
  if (expr->getOpcode() == clang::BO_Assign) {
    Sources values = value(expr->getRHS());
    // To copy a struct is to copy what it holds.
    if (expr->getType()->isRecordType() && llvm::any_of(values, std::mem_fn(&Source::isCallers)))
      for (const Source &original : std::exchange(values, {}))
        values.insert(original.isCallers() ? Source{original.root, original.number, true, "*"} : original);
    store(place(expr->getLHS()), values);
    return values;
  }
  const Cells cells = expr->isCompoundAssignmentOp() ? place(expr->getLHS()) : Cells();
  Sources left = expr->isCompoundAssignmentOp() ? load(cells) : value(expr->getLHS()), right = value(expr->getRHS());
  store(cells, {});
  if (expr->getOpcode() == clang::BO_AddAssign || expr->getOpcode() == clang::BO_SubAssign)
    step(cells, expr->getOpcode() == clang::BO_AddAssign);
  if (expr->isCommaOp())
    return right;
  const auto isCount = [&](const clang::Expr *side) {
    side = side->IgnoreParenImpCasts();
    return llvm::isa<clang::DeclRefExpr>(side) && side->getType()->isIntegerType() && !side->getType()->isCharType() &&
           !side->isIntegerConstantExpr(context_);
  };
  if (expr->isRelationalOp() || expr->getOpcode() == clang::BO_SubAssign ||
      (expr->isEqualityOp() && isCount(expr->getLHS()) && isCount(expr->getRHS())))
    mark(joined(left, right), &Usage::isBound);
  if (expr->isEqualityOp())
    for (auto [one, other] : {std::pair(&left, &right), std::pair(&right, &left)})
      if (other->empty() || llvm::any_of(*other, std::mem_fn(&Source::isLoaded)))
        mark(*one, other->empty() ? &Usage::isTested : &Usage::isSearchedFor);
  if (!expr->getType()->isPointerType())
    return expr->isComparisonOp() || expr->getLHS()->getType()->isPointerType() ? Sources() : joined(left, right);
  if (!expr->getLHS()->getType()->isPointerType())
    std::swap(left, right);
  mark(left, &Usage::isIndexed);
  mark(right, &Usage::isBound);
  return left;
}

EffectWalker::Cells EffectWalker::place(const clang::Expr *expr) {
  expr = expr->IgnoreParens();
  if (const auto *name = llvm::dyn_cast<clang::DeclRefExpr>(expr)) {
    const auto *declaration = llvm::dyn_cast<clang::VarDecl>(name->getDecl());
    return declaration ? variable(declaration) : Cells();
  }
  if (const auto *element = llvm::dyn_cast<clang::ArraySubscriptExpr>(expr)) {
    const Sources base = value(element->getBase());
    mark(base, &Usage::isIndexed);
    mark(value(element->getIdx()), &Usage::isBound);
    return pointees(base);
  }
  const auto *access = llvm::dyn_cast<clang::MemberExpr>(expr);
  if (!access) {
    const auto *indirection = llvm::dyn_cast<clang::UnaryOperator>(expr);
    return pointees(
        value(indirection && indirection->getOpcode() == clang::UO_Deref ? indirection->getSubExpr() : expr));
  }
  const std::string name = keyOf(llvm::cast<clang::FieldDecl>(access->getMemberDecl()));
  Cells cells;
  for (const Cell &outer : access->isArrow() ? pointees(value(access->getBase())) : place(access->getBase()))
    cells.insert({outer.base, outer.member.empty() ? name : outer.member, name});
  return cells;
}

EffectWalker::Cells EffectWalker::variable(const clang::VarDecl *declaration) {
  if (const auto *parameter = llvm::dyn_cast<clang::ParmVarDecl>(declaration);
      parameter && parameter->getType()->isRecordType())
    return {{Source::parameter(parameter->getFunctionScopeIndex())}};
  if (declaration->hasLocalStorage())
    return {{{Source::Root::Local, analysis_.numberOf(declaration)}}};
  if (declaration->getType().isConstant(context_) ||
      context_.getSourceManager().isInSystemHeader(declaration->getLocation()))
    return {};
  return {{Source::statics(), declaration->getNameAsString(), declaration->getNameAsString()}};
}

EffectWalker::Cells EffectWalker::pointees(const Sources &pointers) {
  Cells cells;
  for (const Source &pointer : pointers)
    if (pointer.isLoaded)
      cells.insert({pointer, "", pointer.member.ends_with("[][]") ? pointer.member : pointer.member + "[]"});
    else
      cells.insert({blockOf(pointer), pointer.member, pointer.member});
  return cells;
}

Sources EffectWalker::addresses(const Cells &cells) {
  Sources pointers;
  for (const Cell &cell : cells) {
    Source pointer = cell.base;
    if (!pointer.isLoaded)
      pointer.member = cell.member;
    pointers.insert(std::move(pointer));
  }
  return pointers;
}

void EffectWalker::read(const Cell &cell, bool isEarly) {
  if (!cell.base.isCallers())
    return;
  effects_.reads.insert(cell);
  if (isEarly && !written_.contains({cell.base, cell.member}) && !written_.contains({cell.base}))
    effects_.earlyReads.insert(cell);
}

Sources EffectWalker::load(const Cells &cells) {
  Sources loaded;
  for (const Cell &cell : cells) {
    read(cell);
    if (cell.base.isCallers())
      loaded.insert({cell.base.root, cell.base.number, true, cell.name});
    // What has just been put into the caller's memory is the caller's, like all else there.
    if (!cell.base.isCallers() || (!cell.base.isLoaded && cell.name.empty()))
      loaded.merge(Sources(held_[cell.base][cell.name]));
    // A struct that was copied as a whole has the members of the original.
    for (const Source &original : cell.member.empty() || cell.base.isCallers() ? Sources() : held_[cell.base][""])
      if (original.isCallers())
        loaded.insert({original.root, original.number, true, cell.name});
      else
        loaded.merge(Sources(held_[blockOf(original)][cell.name]));
  }
  return loaded;
}

void EffectWalker::store(const Cells &cells, const Sources &values) {
  for (const Cell &cell : cells) {
    if (cell.base.isCallers()) {
      effects_.writes.insert(cell);
      written_.insert({cell.base, cell.member});
      depthOfWrite_ = depth_;
    }
    for (const Source &stored : values)
      hold(cell, stored);
  }
}

void EffectWalker::hold(const Cell &cell, const Source &stored) {
  hasGrown_ |= held_[cell.base][cell.name].insert(stored).second;
  const bool isNumber = stored.root == Source::Root::Parameter && !stored.isLoaded &&
                        !function_->getParamDecl(stored.number)->getType()->isPointerType();
  if (!isNumber)
    effects_.stores.insert({cell, stored});
  if (stored.root != Source::Root::Local || cell.base.root == Source::Root::Local)
    return;
  for (const auto &[name, members] : std::map(held_[blockOf(stored)]))
    for (const Source &member : members)
      if (member.root != Source::Root::Local)
        hold({cell.base, cell.member.empty() ? name : cell.member, name}, member);
}

void EffectWalker::mark(const Sources &sources, bool Usage::*flag) {
  for (const Source &source : sources)
    if (source == Source::parameter(source.number))
      effects_.parameters[source.number].*flag = true;
}

void EffectWalker::step(const Cells &cells, bool isUp) {
  for (const Cell &cell : cells)
    if (cell.base.isCallers())
      (isUp ? effects_.increments : effects_.decrements).insert(cell);
}

} // namespace unheap::api
