#include "CallGraph.h"
#include "Frames.h"
#include "optimise/Liveness.h"
#include "unheap/kernel/lower/Passes.h"

#include <llvm/ADT/STLExtras.h>

#include <set>

namespace unheap::lower {
namespace {

/// Whether the function returns what the call at this position returns, and does nothing else after it.
bool isTailCall(const Function &function, const Cfg &cfg, NodeId node, std::size_t position) {
  std::optional<VarId> holder = cfg[node].statements[position++]->as<Call>()->result;
  auto isResult = [&](const Expr &value) { return value.isVariable() && value.variable() == holder; };
  for (std::size_t steps = 0; steps < cfg.size(); ++steps, position = 0) {
    if (holder && !llvm::is_contained(variablesOf(function), *holder))
      return false;
    for (; position < cfg[node].statements.size(); ++position) {
      const Stmt &statement = *cfg[node].statements[position];
      if (const auto *exit = statement.as<Return>())
        return exit->value ? isResult(*exit->value) : !function.result;
      const auto *copy = statement.as<Assign>();
      if (copy == nullptr || !isResult(copy->value) || !llvm::is_contained(function.locals, copy->target))
        return false;
      holder = copy->target;
    }
    if (cfg[node].successors.size() != 1)
      return false;
    node = cfg[node].successors.front();
  }
  return false;
}

/// Joins the bodies of a recursive group. A call pushes a frame and jumps to its callee; a return jumps back to the
/// call that the top frame names. Each member that is called from outside gets a copy of the whole.
class RecursionRemover {
public:
  RecursionRemover(Program &program, const CallGroup &group, bool keepPointers)
      : program_(program), keepPointers_(keepPointers), joined_{.name = program.functions[group.members[0]].name} {
    for (FunctionId id : group.members) {
      Function &function = program.functions[id];
      function.body.emplace_back(Return{}, function.location);
      Member &member = members_[id];
      member = {program.labels.add(function.name), program.labels.add(function.name + "_return"),
                variablesOf(function)};
      if (function.result)
        member.result = addLocal(program, joined_, function.name + "_result", *function.result, Role::Temporary);
    }
    caller_ = addLocal(program, joined_, "caller", Type::machine(32, true), Role::Temporary);
  }

  void run(const std::set<FunctionId> &calledFromOutside) {
    for (auto &[id, member] : members_)
      findCalls(id);
    std::vector<VarId> saved{caller_};
    for (const auto &[call, site] : sites_)
      saved.insert(saved.end(), site.saved.begin(), site.saved.end());
    sortUnique(saved);
    stack_.emplace(program_, joined_, saved);
    for (auto &[id, member] : members_)
      addBody(id);
    for (auto &[id, member] : members_)
      joined_.locals.insert(joined_.locals.end(), member.variables.begin(), member.variables.end());
    for (auto &[id, member] : members_)
      if (calledFromOutside.contains(id))
        replace(id);
  }

private:
  struct Member {
    LabelId entry;
    LabelId exit;
    std::vector<VarId> variables;
    std::optional<VarId> result;
    std::vector<LabelId> resumptions;
  };
  struct Site {
    std::vector<VarId> saved;
    bool isTail = false;
  };

  bool isRecursive(const Stmt &statement) const {
    return statement.is<Call>() && members_.contains(statement.as<Call>()->callee);
  }

  void findCalls(FunctionId id) {
    const Function &function = program_.functions[id];
    Cfg cfg(function.body);
    forEachWithLiveness(program_, cfg, [&](const Stmt &statement, const LiveSet &live) {
      if (!isRecursive(statement))
        return;
      Site &site = sites_[&statement];
      for (VarId variable : members_[id].variables)
        if ((live.contains(variable) && variable != statement.as<Call>()->result) ||
            (keepPointers_ && program_.variables[variable].type.isPointer() &&
             program_.variables[variable].role == Role::User))
          site.saved.push_back(variable);
    });

    for (NodeId node : cfg.ids())
      for (std::size_t position = 0; position < cfg[node].statements.size(); ++position)
        if (const Stmt *call = cfg[node].statements[position]; isRecursive(*call) && !keepPointers_)
          sites_[call].isTail = call->as<Call>()->callee == id && isTailCall(function, cfg, node, position);
  }

  void addBody(FunctionId id) {
    Function &function = program_.functions[id];
    const Member &member = members_[id];
    std::vector<Stmt *> exits;
    forEachMutableStatement(function.body, [&](Stmt &statement) {
      if (isRecursive(statement) || statement.is<Return>())
        exits.push_back(&statement);
    });
    for (Stmt *exit : exits)
      exit->kind = If{boolean(true), exit->is<Call>() ? jumpToCallee(*exit) : jumpToExit(*exit, member), {}};
    Block body = blockWith(Stmt(Label{member.entry}, function.location));
    append(body, std::exchange(function.body, {}));
    bodies_[id] = std::move(body);
  }

  static Block jumpToExit(const Stmt &statement, const Member &member) {
    Block out;
    if (const std::optional<Expr> &value = statement.as<Return>()->value)
      out.emplace_back(Assign{*member.result, *value}, statement.location);
    out.emplace_back(Goto{member.exit}, statement.location);
    return out;
  }

  Block jumpToCallee(const Stmt &statement) {
    const Call &call = *statement.as<Call>();
    Location location = statement.location;
    Member &callee = members_[call.callee];
    Site site = sites_[&statement];
    Block out;
    if (!site.isTail) {
      out.emplace_back(Assign{caller_, constant(callee.resumptions.size())}, location);
      std::vector<VarId> pushed = site.saved;
      pushed.push_back(caller_);
      stack_->push(pushed, out, location);
    }
    passArguments(call, out, location);
    out.emplace_back(Goto{callee.entry}, location);
    if (site.isTail)
      return out;
    callee.resumptions.push_back(program_.labels.add("after_" + program_.functions[call.callee].name));
    out.emplace_back(Label{callee.resumptions.back()}, location);
    stack_->pop(site.saved, out, location);
    if (call.result)
      out.emplace_back(Assign{*call.result, program_.ref(*callee.result)}, location);
    if (callee.result && keepPointers_)
      appendClearing(out, program_, {*callee.result}, location);
    return out;
  }

  void passArguments(const Call &call, Block &out, Location location) {
    const std::vector<VarId> &parameters = program_.functions[call.callee].parameters;
    std::vector<VarId> arguments;
    for (std::size_t index = 0; index < parameters.size(); ++index) {
      Variable parameter = program_.variables[parameters[index]];
      arguments.push_back(addLocal(program_, joined_, "next_" + parameter.name, parameter.type, Role::Temporary));
      out.emplace_back(Assign{arguments.back(), call.arguments[index]}, location);
    }
    for (std::size_t index = 0; index < parameters.size(); ++index)
      out.emplace_back(Assign{parameters[index], program_.ref(arguments[index])}, location);
    if (keepPointers_)
      appendClearing(out, program_, arguments, location);
  }

  void replace(FunctionId entry) {
    Function &function = program_.functions[entry];
    function.locals = joined_.locals;
    std::erase_if(function.locals, [&](VarId id) { return llvm::is_contained(function.parameters, id); });
    stack_->clear(function.body, function.location);
    addMember(entry, true, function.body);
    for (const auto &[id, member] : members_)
      if (id != entry)
        addMember(id, false, function.body);
  }

  void addMember(FunctionId id, bool isEntry, Block &out) {
    const Member &member = members_[id];
    Location location = program_.functions[id].location;
    out.emplace_back(Loop{bodies_[id]}, location);
    out.emplace_back(Label{member.exit}, location);
    if (keepPointers_)
      appendClearing(out, program_, member.variables, location);
    std::vector<Case> resumptions;
    resumptions.reserve(member.resumptions.size());
    for (LabelId label : member.resumptions)
      resumptions.push_back(
          {equal(program_.ref(caller_), constant(resumptions.size())), blockWith({Goto{label}, location})});
    Block resume;
    stack_->peek(caller_, resume, location);
    appendCases(resume, std::move(resumptions), location);
    if (!member.resumptions.empty())
      appendIf(out, isEntry ? !stack_->isEmpty() : boolean(true), std::move(resume), {}, location);
    bool hasResult = isEntry && member.result;
    out.emplace_back(Return{hasResult ? std::optional(program_.ref(*member.result)) : std::nullopt}, location);
  }

  Program &program_;
  bool keepPointers_;
  Function joined_;
  VarId caller_{};
  std::optional<FrameStack> stack_;
  std::map<FunctionId, Member> members_;
  std::map<FunctionId, Block> bodies_;
  std::map<const Stmt *, Site> sites_;
};

} // namespace

void removeRecursion(Program &program, bool keepPointers) {
  std::vector<CallGroup> groups = callGroups(program);
  std::set<FunctionId> calledFromOutside{program.start};
  for (const CallGroup &group : groups) {
    for (FunctionId id : group.members) {
      forEachStatement(program.functions[id].body, [&](const Stmt &statement) {
        if (const auto *call = statement.as<Call>(); call && !std::ranges::binary_search(group.members, call->callee))
          calledFromOutside.insert(call->callee);
      });
    }
  }
  for (const CallGroup &group : groups)
    if (group.isRecursive)
      RecursionRemover(program, group, keepPointers).run(calledFromOutside);
}

} // namespace unheap::lower
