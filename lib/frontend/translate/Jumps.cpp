// `switch`, `goto`, `break` and `continue`, with the lifetimes that they begin and end.
#include "FunctionTranslator.h"

namespace unheap::frontend {
namespace {

/// The statements of a switch from one run of case labels to the next.
struct CaseGroup {
  std::vector<const clang::SwitchCase *> labels;
  std::vector<const clang::Stmt *> statements;
};

bool endsInJump(const clang::Stmt *statement) {
  if (const auto *block = llvm::dyn_cast<clang::CompoundStmt>(statement))
    return !block->body_empty() && endsInJump(block->body_back());
  return llvm::isa<clang::BreakStmt, clang::ContinueStmt, clang::GotoStmt, clang::ReturnStmt>(statement);
}

std::vector<const clang::SwitchCase *> casesOf(const clang::SwitchStmt *choice) {
  std::vector<const clang::SwitchCase *> cases;
  for (const clang::SwitchCase *label = choice->getSwitchCaseList(); label; label = label->getNextSwitchCase())
    cases.push_back(label);
  std::ranges::reverse(cases);
  return cases;
}

/// The groups of a switch in which none falls into the next or shares a variable with it; otherwise nothing.
std::vector<CaseGroup> separateGroups(const clang::SwitchStmt *choice) {
  if (!llvm::isa<clang::CompoundStmt>(choice->getBody()))
    return {};
  std::vector<CaseGroup> groups;
  std::size_t labels = 0;
  for (const clang::Stmt *child : choice->getBody()->children()) {
    if (llvm::isa<clang::SwitchCase>(child)) {
      if (!groups.empty() && !endsInJump(groups.back().statements.back()))
        return {};
      groups.emplace_back();
    }
    for (; const auto *label = llvm::dyn_cast<clang::SwitchCase>(child); child = label->getSubStmt(), ++labels)
      groups.back().labels.push_back(label);
    const auto *named = llvm::dyn_cast<clang::LabelStmt>(child);
    if (groups.empty() || llvm::isa<clang::DeclStmt>(named ? named->getSubStmt() : child))
      return {};
    groups.back().statements.push_back(child);
  }
  return labels == casesOf(choice).size() ? groups : std::vector<CaseGroup>{};
}

} // namespace

void FunctionTranslator::switchStatement(const clang::SwitchStmt *choice) {
  code_.openScope();
  Operand selector{exact(choice->getCond()), typeOf(choice->getCond()->getType())};
  if (Block cleanup = code_.takeScope(); !cleanup.empty()) {
    selector.value = code_.save(selector.value, selector.type, "selector");
    code_.append(std::move(cleanup));
  }

  Exit done{code_.depth()};
  llvm::SaveAndRestore breaks(break_, &done);
  if (!switchAsChain(choice, selector)) {
    const clang::SwitchCase *otherwise = nullptr;
    for (const clang::SwitchCase *label : casesOf(choice)) {
      if (const auto *numbered = llvm::dyn_cast<clang::CaseStmt>(label))
        code_.emit(If{matches(numbered, selector), code_.collect([&] { jumpTo(label); })});
      else
        otherwise = label;
    }
    if (otherwise)
      jumpTo(otherwise);
    else
      leaveBy(&done, "done");
    statement(choice->getBody());
  }
  arriveAt(done);
}

bool FunctionTranslator::switchAsChain(const clang::SwitchStmt *choice, const Operand &selector) {
  std::vector<CaseGroup> groups = separateGroups(choice);
  if (groups.empty())
    return false;
  openBlock(choice->getBody());
  std::vector<Choice> choices;
  Block otherwise;
  for (const CaseGroup &group : groups) {
    Block body = code_.collect([&] { llvm::for_each(group.statements, [&](const clang::Stmt *s) { statement(s); }); });
    // Falling off the end of a branch does what the last `break` would.
    const Goto *last = body.empty() ? nullptr : body.back().as<Goto>();
    if (last && break_->jump && last->label == std::get<Goto>(*break_->jump).label) {
      body.pop_back();
      --break_->uses;
    }
    if (llvm::any_of(group.labels, llvm::IsaPred<clang::DefaultStmt>)) {
      otherwise = std::move(body);
      continue;
    }
    std::vector<Expr> conditions;
    conditions.reserve(group.labels.size());
    for (const clang::SwitchCase *label : group.labels)
      conditions.push_back(matches(llvm::cast<clang::CaseStmt>(label), selector));
    choices.push_back({anyOf(conditions), std::move(body)});
  }
  code_.append(chooseAmong(choices, std::move(otherwise), source_.locate(choice->getSwitchLoc())));
  closeBlock(choice->getBody());
  return true;
}

Expr FunctionTranslator::matches(const clang::CaseStmt *label, const Operand &selector) {
  Expr low = wrap(selector.type, *folded(label->getLHS()));
  if (!label->caseStmtIsGNURange())
    return equal(selector.value, low);
  return lessEqual(low, selector.value) && lessEqual(selector.value, wrap(selector.type, *folded(label->getRHS())));
}

LabelId FunctionTranslator::labelFor(const clang::Stmt *target) {
  auto [entry, isNew] = labels_.try_emplace(target);
  if (isNew) {
    const auto *named = llvm::dyn_cast<clang::LabelStmt>(target);
    entry->second = program_.labels.add(named                                ? named->getName()
                                        : llvm::isa<clang::CaseStmt>(target) ? "when"
                                                                             : "otherwise");
  }
  return entry->second;
}

void FunctionTranslator::jumpTo(const clang::Stmt *target) {
  code_.leaveScopes(code_.depthOf([&](const clang::Stmt *block) { return survey_.contains(block, target); }));
  endArraysDeclaredAfter(target);
  // What comes into scope on the way exists, uninitialised. Clang has made sure that none of it has a variable size.
  auto enter = [&](const clang::VarDecl *local) {
    if (survey_.mayBeUsedAfter(local, target) && local->getType()->isConstantSizeType())
      beginLife(local, false);
  };
  for (const Survey::Binding *binding = survey_.bindingsAt(target); binding; binding = binding->outer) {
    if (code_.isOpen(binding->block) && (!binding->variable || declared_.contains(binding->variable)))
      break;
    if (!binding->variable) {
      for (const clang::VarDecl *local : survey_.revisitedIn(binding->block))
        enter(local);
    } else if (!survey_.isRevisited(binding->variable)) {
      enter(binding->variable);
    }
  }
  code_.emit(Goto{labelFor(target)});
}

void FunctionTranslator::computedGoto(const clang::IndirectGotoStmt *jump) {
  fullExpression([&] {
    const Expr target = exact(jump->getTarget());
    std::vector<Choice> choices;
    for (const clang::LabelDecl *label : survey_.addressedLabelsIn(definition_))
      choices.push_back(
          {equal(target, translation_.addressOfLabel(label)), code_.collect([&] { jumpTo(label->getStmt()); })});
    Block otherwise =
        code_.collect([&] { code_.emit(GiveUp{"a computed goto has no label of its function as its target"}); });
    code_.append(chooseAmong(choices, std::move(otherwise), source_.locate(jump->getGotoLoc())));
  });
}

/// Unlike other variables, a variable-length array lives only while its name is in scope.
void FunctionTranslator::endArraysDeclaredAfter(const clang::Stmt *target) {
  llvm::SmallPtrSet<const clang::VarDecl *, 8> inScope;
  for (const Survey::Binding *binding = survey_.bindingsAt(target); binding; binding = binding->outer) {
    if (binding->variable)
      inScope.insert(binding->variable);
    else
      for (const clang::VarDecl *local : survey_.revisitedIn(binding->block))
        if (!local->getType()->isConstantSizeType() && !inScope.contains(local))
          code_.emit(Release{program_.ref(homeOf(local).variable)});
  }
}

void FunctionTranslator::leaveBy(Exit *exit, const char *name) {
  if (!exit)
    code_.refuse("a jump out of a loop's condition or step is not supported");
  if (!exit->jump)
    exit->jump = Goto{program_.labels.add(name)};
  ++exit->uses;
  code_.leaveScopes(exit->depth);
  std::visit([&](const auto &jump) { code_.emit(jump); }, *exit->jump);
}

void FunctionTranslator::arriveAt(const Exit &exit) {
  if (const Goto *jump = exit.uses > 0 ? std::get_if<Goto>(&*exit.jump) : nullptr)
    code_.emit(Label{jump->label});
}

} // namespace unheap::frontend
