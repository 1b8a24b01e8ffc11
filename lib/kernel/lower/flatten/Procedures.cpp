// Keeps one copy of each function that a proof summarises. See `Landmark` for what the result means.
#include "CallGraph.h"
#include "unheap/kernel/lower/Passes.h"

#include <llvm/ADT/STLExtras.h>

#include <map>

namespace unheap::lower {
namespace {

/// Arguments and the result travel in globals, since a return restores the locals.
struct Procedure {
  CallId id;
  std::vector<VarId> arguments;
  std::optional<VarId> result;
};

Procedure declareProcedure(Program &program, const Function &function) {
  Procedure procedure{program.calls.add({.function = function.name})};
  program.calls[procedure.id].procedure = procedure.id;
  auto declare = [&](const std::string &name, Type type) {
    return program.variables.add({name, type, Role::Ghost, {.call = procedure.id}});
  };
  for (VarId id : function.parameters) {
    Variable parameter = program.variables[id];
    procedure.arguments.push_back(declare(parameter.name, parameter.type));
  }
  if (function.result)
    procedure.result = declare("result", *function.result);
  return procedure;
}

void addProcedureBody(Program &program, FunctionId function, const Procedure &procedure) {
  Location location = program.functions[function].location;
  location.call = procedure.id;
  Call call{function, {}, procedure.result};
  for (VarId id : procedure.arguments)
    call.arguments.push_back(program.ref(id));
  program.body().emplace_back(Stop{});
  program.body().emplace_back(Landmark{Landmark::Entry, procedure.id}, location);
  program.body().emplace_back(std::move(call), location);
  program.body().emplace_back(Landmark{Landmark::Exit, procedure.id}, location);
}

} // namespace

std::vector<std::string> recursiveFunctions(const Program &program) {
  std::vector<std::string> names;
  for (const CallGroup &group : callGroups(program))
    for (FunctionId id : group.isRecursive ? group.members : std::vector<FunctionId>())
      names.push_back(program.functions[id].name);
  sortUnique(names);
  return names;
}

void separateProcedures(Program &program, const std::vector<std::string> &names) {
  std::map<FunctionId, Procedure> procedures;
  for (FunctionId id : program.functions.ids())
    if (id != program.start && llvm::is_contained(names, program.functions[id].name))
      procedures[id] = declareProcedure(program, program.functions[id]);
  if (procedures.empty())
    return;
  for (Function &function : program.functions) {
    rewriteStatements(function.body, [&](Stmt statement, Block &out) {
      const auto *call = statement.as<Call>();
      if (call == nullptr || !procedures.contains(call->callee))
        return out.push_back(std::move(statement));
      const Procedure &callee = procedures[call->callee];
      for (auto [holder, argument] : llvm::zip_equal(callee.arguments, call->arguments))
        out.emplace_back(Assign{holder, argument}, statement.location);
      out.emplace_back(Landmark{Landmark::Call, callee.id}, statement.location);
      if (call->result)
        out.emplace_back(Assign{*call->result, program.ref(*callee.result)}, statement.location);
    });
  }
  for (const auto &[function, procedure] : procedures)
    addProcedureBody(program, function, procedure);
}

void linkProcedures(Program &program) {
  if (!containsStatement<Landmark>(program.body()))
    return;
  std::map<CallId, LabelId> entries;
  std::map<CallId, std::vector<LabelId>> resumptions;
  std::uint32_t calls = 0;
  forEachMutableStatement(program.body(), [&](Stmt &statement) {
    if (auto *landmark = statement.as<Landmark>(); landmark != nullptr && landmark->kind == Landmark::Entry) {
      entries[landmark->procedure] = program.labels.add("entry");
    } else if (landmark != nullptr && landmark->kind == Landmark::Call) {
      landmark->number = calls++;
    }
  });
  auto mayJump = [&](LabelId label, Block &out) {
    VarId choice = program.addVariable("jumps", Type::boolean(), Role::Temporary);
    out.emplace_back(Havoc{choice});
    out.emplace_back(If{program.ref(choice), blockWith(Goto{label}), {}});
  };
  rewriteStatements(program.body(), [&](Stmt statement, Block &out) {
    const auto *landmark = statement.as<Landmark>();
    if (landmark != nullptr && landmark->kind == Landmark::Entry)
      out.emplace_back(Label{entries[landmark->procedure]}, statement.location);
    if (landmark != nullptr && landmark->kind == Landmark::Call) {
      out.push_back(statement);
      mayJump(entries[landmark->procedure], out);
      out.emplace_back(Label{resumptions[landmark->procedure].emplace_back(program.labels.add("resume"))});
      statement.as<Landmark>()->kind = Landmark::Resume;
    }
    out.push_back(std::move(statement));
  });
  rewriteStatements(program.body(), [&](Stmt statement, Block &out) {
    out.push_back(statement);
    if (const auto *landmark = statement.as<Landmark>(); landmark != nullptr && landmark->kind == Landmark::Exit) {
      for (LabelId label : resumptions[landmark->procedure])
        mayJump(label, out);
      out.emplace_back(Assume{boolean(false)});
    }
  });
}

} // namespace unheap::lower
