#include "Preconditions.h"

#include "translate/Translation.h"
#include "unheap/ir/Walk.h"

#include <llvm/ADT/SetVector.h>

namespace unheap::frontend {
namespace {

auto requirementsIn(const Unit &unit) {
  return llvm::make_filter_range(unit.annotations(),
                                 [](const Annotation &each) { return each.clause.kind == Clause::Kind::Requires; });
}

bool saysTheSame(const Annotation &first, const Annotation &second) {
  return first.clause.text == second.clause.text && first.function->getName() == second.function->getName();
}

bool isBeyondC(const Annotation &each) { return each.fault && each.fault->kind() == ErrorKind::Unsupported; }

} // namespace

std::vector<const Annotation *> preconditionsOf(const Linker &linker, const clang::FunctionDecl *definition) {
  std::vector<const Annotation *> found;
  const auto collect = [&](const Unit &unit) {
    for (const Annotation &each : requirementsIn(unit))
      if (each.test && linker.definitionOf(each.function) == definition &&
          llvm::none_of(found, [&](const Annotation *other) { return saysTheSame(each, *other); }))
        found.push_back(&each);
  };
  collect(linker.unitOf(definition));
  for (const std::unique_ptr<Unit> &unit : linker.units())
    collect(*unit);
  return found;
}

void rejectFaultyPreconditions(const Linker &linker, bool needsAll) {
  for (const bool isDefiner : {true, false})
    for (const std::unique_ptr<Unit> &unit : linker.units())
      for (const Annotation &each : requirementsIn(*unit)) {
        const clang::FunctionDecl *definition = linker.definitionOf(each.function);
        const auto isIt = [&](const Annotation *other) { return saysTheSame(each, *other); };
        if (each.fault && (needsAll || !isBeyondC(each)) && each.function->hasBody() == isDefiner &&
            (!definition || llvm::none_of(preconditionsOf(linker, definition), isIt)))
          throw Error(*each.fault);
      }
}

PreconditionChecks::PreconditionChecks(Translation &translation) : program_(translation.program()) {
  const Linker &linker = translation.linker();
  rejectFaultyPreconditions(linker, translation.options().api.has_value());
  llvm::SetVector<const clang::FunctionDecl *> definitions;
  for (const std::unique_ptr<Unit> &unit : linker.units())
    for (const Annotation &each : requirementsIn(*unit)) {
      const auto warn = [&](const std::string &text) {
        translation.warn({translation.sourceOf(each.function).locate(each.location), text});
      };
      if (isBeyondC(each))
        warn(std::string("this precondition is not checked; ") + each.fault->what());
      else if (const clang::FunctionDecl *definition = linker.definitionOf(each.function))
        definitions.insert(definition);
      else if (each.function->isUsed())
        warn("this precondition is not checked, because '" + each.function->getNameAsString() + "' has no body");
      if (each.condition.mayWrap)
        warn("this precondition computes in 64 bits as C does, and not with unbounded integers");
    }
  if (!translation.options().checksPreconditions)
    return;
  for (const clang::FunctionDecl *definition : definitions)
    for (const Annotation *each : preconditionsOf(linker, definition))
      tests_.push_back(
          {definition->getNameAsString(), translation.sourceOf(definition).locate(definition->getLocation()),
           translation.functionFor(each->test), each->clause.text, linker.unitOf(each->test).describe(each->location)});
}

/// A test that changed the state, or ended the run, would make the program another than the one that is built.
void PreconditionChecks::requirePurity(const Test &test) const {
  llvm::SetVector<FunctionId, std::vector<FunctionId>, std::set<FunctionId>> reached;
  reached.insert(test.id);
  for (std::size_t next = 0; next < reached.size(); ++next) {
    const Function &function = program_.functions[reached[next]];
    std::vector<Expr> ownBlocks;
    const auto isOwn = [&](const Expr &pointer) {
      return llvm::is_contained(ownBlocks, pointer.op() == ir::Op::Advance ? pointer.operand(0) : pointer);
    };
    forEachStatement(function.body, [&](const Stmt &statement) {
      const auto *allocation = statement.as<Allocate>();
      if (allocation && allocation->storage == Storage::Stack)
        ownBlocks.push_back(program_.ref(allocation->target));
      if (const auto *call = statement.as<Call>())
        reached.insert(call->callee);
      bool hasEffect = statement.is<Free>() || statement.is<Stop>() || statement.is<Assume>() ||
                       (allocation && allocation->storage != Storage::Stack) ||
                       (statement.is<Havoc>() && statement.as<Havoc>()->origin == Origin::Input) ||
                       (statement.is<Store>() && !isOwn(statement.as<Store>()->pointer)) ||
                       (statement.is<Copy>() && !isOwn(statement.as<Copy>()->destination)) ||
                       (statement.is<Fill>() && !isOwn(statement.as<Fill>()->destination));
      forEachTarget(statement, [&](VarId target) {
        hasEffect |= !llvm::is_contained(function.locals, target) && !llvm::is_contained(function.parameters, target);
      });
      if (hasEffect)
        throw Error(ErrorKind::Unsupported,
                    next == 0 ? "this precondition has a side effect"
                              : "this precondition calls '" + function.name + "', which has a side effect",
                    test.place);
    });
  }
}

void PreconditionChecks::check(const Stmt &statement, Function &caller, Block &out) {
  const Call &call = *statement.as<Call>();
  const Function &callee = program_.functions[call.callee];
  std::set<std::string> checked; // A function in a header has a copy of its tests in each file.
  for (const Test &test : tests_) {
    if (test.function != callee.name || test.definition != callee.location || !checked.insert(test.text).second)
      continue;
    const bool returnsAggregate = !callee.parameters.empty() &&
                                  program_.variables[callee.parameters.front()].name == "result" &&
                                  program_.variables[callee.parameters.front()].role == Role::Temporary;
    const auto arguments = llvm::ArrayRef(call.arguments)
                               .drop_front(returnsAggregate ? 1 : 0)
                               .take_front(program_.functions[test.id].parameters.size());
    const auto hasTheType = [&](VarId tested, VarId passed) {
      return program_.variables[tested].type == program_.variables[passed].type;
    };
    if (!std::ranges::equal(program_.functions[test.id].parameters,
                            llvm::ArrayRef(callee.parameters).slice(returnsAggregate ? 1 : 0, arguments.size()),
                            hasTheType))
      throw Error(ErrorKind::Unsupported, "this prototype does not match the definition of " + callee.name, test.place);
    const VarId holds =
        program_.variables.add({"precondition", Type::machine(1, false), Role::Temporary, statement.location});
    caller.locals.push_back(holds);
    out.emplace_back(Call{test.id, arguments.vec(), holds}, statement.location);
    out.emplace_back(Assert{toCondition(program_.ref(holds)), Property::UnreachCall,
                            std::string(preconditionFailure) + callee.name + " fails: " + test.text},
                     statement.location);
  }
}

void PreconditionChecks::insert() {
  for (const Test &test : tests_) {
    requirePurity(test);
    // It stands in no file, so its faults are reported at the call.
    Function &function = program_.functions[test.id];
    function.isLibrary = true;
    function.location = {};
    forEachMutableStatement(function.body, [](Stmt &statement) { statement.location = {}; });
  }
  for (Function &function : program_.functions) {
    // The driver has tested the preconditions itself.
    if (tests_.empty() || function.isLibrary || function.location.line == 0 ||
        program_.files[function.location.file] == driverFileName)
      continue;
    rewriteStatements(function.body, [&](Stmt statement, Block &out) {
      if (statement.is<Call>())
        check(statement, function, out);
      out.push_back(std::move(statement));
    });
  }
}

} // namespace unheap::frontend
