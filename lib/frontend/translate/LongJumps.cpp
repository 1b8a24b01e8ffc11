// `setjmp` and `longjmp`. A long jump sets a global, and each caller returns until one finds its own number there.
#include "FunctionTranslator.h"

namespace unheap::frontend {
namespace {

constexpr Type ticketType = Type::machine(32, false), jumpResultType = Type::machine(32, true);

} // namespace

FunctionTranslator::Landing &FunctionTranslator::landingOf(const clang::CallExpr *setJump) {
  auto [entry, isNew] = landings_.try_emplace(setJump);
  if (isNew)
    entry->second = {code_.local("setjmp_ticket", ticketType, Role::Temporary),
                     code_.local("setjmp_result", jumpResultType, Role::Temporary)};
  return entry->second;
}

Operand FunctionTranslator::setJump(const clang::CallExpr *expr) {
  const Expr buffer = arguments(expr).front().value;
  const auto [ticket, result] = landingOf(expr);
  const Translation::LongJump &jump = translation_.longJump();
  // A second `setjmp` at this place, into another buffer, leaves the first valid.
  code_.emit(If{!toCondition(program_.ref(ticket)), code_.collect([&] {
                  code_.giveUpIf(equal(program_.ref(jump.tickets), constant(ticketType.max())),
                                 "setjmp is called too often");
                  code_.emit(Assign{jump.tickets, program_.ref(jump.tickets) + constant(1)});
                  code_.emit(Assign{ticket, program_.ref(jump.tickets)});
                })});
  code_.emit(Store{buffer, program_.ref(ticket), ticketType});
  if (const clang::QualType whole = expr->getArg(0)->getType()->getPointeeType();
      !whole.isNull() && !whole->isIncompleteType())
    code_.load(advance(buffer, sizeOf(whole) - constant(1)), Type::machine(8, false), "end_of_jmp_buf");

  std::vector<std::pair<VarId, Expr>> before;
  auto remember = [&](const clang::VarDecl *local) {
    const auto home = homes_.find(local);
    if (home == homes_.end() || local->getType().isVolatileQualified())
      return;
    if (home->second.isInMemory) {
      program_.addAssumption("a struct, an array or a local whose address is taken keeps its value across longjmp");
    } else {
      const VarId id = home->second.variable,
                  copy = code_.local("at_setjmp", program_.variables[id].type, Role::Temporary);
      code_.emit(Assign{copy, program_.ref(id)});
      before.emplace_back(id, program_.ref(copy));
    }
  };
  for (const Survey::Binding *binding = survey_.bindingsAt(expr); binding; binding = binding->outer)
    remember(binding->variable);
  llvm::for_each(definition_->parameters(), remember);

  code_.emit(Assign{result, constant(0)});
  code_.emit(Label{labelFor(expr)});
  for (const auto &[id, old] : before)
    code_.emit(If{notEqual(program_.ref(id), old), code_.collect([&, &changed = id] {
                    code_.emit(
                        Havoc{changed, Origin::Uninitialised, program_.variables[changed].name + " after longjmp"});
                  })});
  return {program_.ref(result), jumpResultType};
}

void FunctionTranslator::longJump(const clang::CallExpr *expr) {
  const std::vector<Operand> values = arguments(expr);
  const Translation::LongJump &jump = translation_.longJump();
  const Expr result = arithmetic_.valueAs(values[1], jumpResultType);
  code_.emit(Assign{jump.result, ite(toCondition(result), result, constant(1))});
  code_.assign(jump.target, code_.load(values[0].value, ticketType, "ticket"));
  code_.giveUpIf(!toCondition(program_.ref(jump.target)), "longjmp is given a buffer that setjmp has not filled");
  passOnLongJump();
}

void FunctionTranslator::passOnLongJump() {
  if (!survey_.jumpsBetweenFunctions())
    return;
  const Translation::LongJump &jump = translation_.longJump();
  const Expr target = program_.ref(jump.target);
  code_.emit(If{toCondition(target), code_.collect([&] {
                  if (!definition_)
                    return code_.emit(GiveUp{"longjmp goes to a function that has returned"});
                  for (const clang::CallExpr *call : survey_.setJumpsIn(definition_)) {
                    const auto [ticket, result] = landingOf(call);
                    code_.emit(If{equal(target, program_.ref(ticket)), code_.collect([&, &landed = result] {
                                    code_.emit(Assign{jump.target, constant(0)});
                                    code_.emit(Assign{landed, program_.ref(jump.result)});
                                    jumpTo(call);
                                  })});
                  }
                  code_.emit(Return{function_.result
                                        ? std::optional(arithmetic_.represent({constant(0), *function_.result}))
                                        : std::nullopt});
                })});
}

} // namespace unheap::frontend
