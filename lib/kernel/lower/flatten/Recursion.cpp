#include "CallGraph.h"
#include "Frames.h"
#include "Liveness.h"
#include "unheap/kernel/lower/Passes.h"

#include <llvm/ADT/STLExtras.h>

#include <set>

namespace unheap::lower {
namespace {

/// In a small group each variable has its own slot, which an invariant can speak of, and each call from outside gets a
/// copy of the group. In a large one, either would make the program quadratic.
constexpr std::size_t largestSmallGroup = 16;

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
    layOutFrames();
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
    bool callsItself = false;
    bool isTail = false;
  };

  bool isLarge() const { return members_.size() > largestSmallGroup; }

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
      site.callsItself = statement.as<Call>()->callee == id;
      for (VarId variable : members_[id].variables)
        if ((live.contains(variable) && variable != statement.as<Call>()->result) ||
            (keepPointers_ && program_.variables[variable].type.isPointer() &&
             program_.variables[variable].role == Role::User))
          site.saved.push_back(variable);
    });

    for (NodeId node : cfg.ids())
      for (std::size_t position = 0; position < cfg[node].statements.size(); ++position)
        if (const Stmt *call = cfg[node].statements[position]; isRecursive(*call) && !keepPointers_)
          sites_[call].isTail = sites_[call].callsItself && isTailCall(function, cfg, node, position);
  }

  /// In a large group, a variable takes the slot of one of its type in an earlier function, where there is one.
  void layOutFrames() {
    std::set<VarId> saved;
    for (const auto &[call, site] : sites_)
      saved.insert(site.saved.begin(), site.saved.end());
    std::vector<VarId> owners{caller_};
    std::vector<std::pair<VarId, VarId>> guests;
    for (const auto &[id, member] : members_) {
      std::vector<VarId> vacant(isLarge() ? owners.begin() + 1 : owners.end(), owners.end());
      for (VarId variable : member.variables) {
        if (!saved.contains(variable))
          continue;
        auto owner = llvm::find_if(
            vacant, [&](VarId other) { return program_.variables[other].type == program_.variables[variable].type; });
        if (owner == vacant.end()) {
          owners.push_back(variable);
        } else {
          guests.emplace_back(*owner, variable);
          vacant.erase(owner);
        }
      }
    }
    sortUnique(owners);
    stack_.emplace(program_, joined_, owners);
    for (auto [owner, guest] : guests)
      stack_->share(owner, guest);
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
    if (isLarge() && !site.callsItself)
      handOver(call, site, out, location);
    else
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

  /// The frame holds the caller's blocks now. Left set, each function's pointers would be roots in all the others.
  void handOver(const Call &call, const Site &site, Block &out, Location location) const {
    for (auto [parameter, argument] : llvm::zip(program_.functions[call.callee].parameters, call.arguments))
      out.emplace_back(Assign{parameter, argument}, location);
    if (keepPointers_)
      appendClearing(out, program_, site.saved, location);
  }

  /// Through temporaries, since the arguments may read the parameters.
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

/// Joins the large groups that are entered at several places, and all that lead to them, into one that is entered once.
std::vector<CallGroup> withCallersJoined(const Program &program, std::vector<CallGroup> groups) {
  // Inlining would make this many copies of each function, where 2 stands for more.
  Table<FunctionId, unsigned> copies(program.functions.size());
  copies[program.start] = 1;
  auto copiesOf = [&](const CallGroup &group) {
    unsigned sum = 0;
    for (FunctionId id : group.members)
      sum = std::min(sum + copies[id], 2U);
    return sum;
  };
  for (const CallGroup &group : llvm::reverse(groups))
    for (unsigned count = copiesOf(group); FunctionId callee : group.callees)
      copies[callee] += count;

  std::set<FunctionId> joined;
  std::vector<FunctionId> callees;
  std::erase_if(groups, [&](const CallGroup &group) {
    bool joins = (group.members.size() > largestSmallGroup && copiesOf(group) > 1) ||
                 (group.members.front() != program.start &&
                  llvm::any_of(group.callees, [&](FunctionId callee) { return joined.contains(callee); }));
    if (joins) {
      joined.insert(group.members.begin(), group.members.end());
      llvm::copy_if(group.callees, std::back_inserter(callees), [&](FunctionId id) { return !joined.contains(id); });
    }
    return joins;
  });
  if (!joined.empty())
    groups.push_back({{joined.begin(), joined.end()}, std::move(callees), /*isRecursive=*/true});
  return groups;
}

} // namespace

void removeRecursion(Program &program, bool keepPointers) {
  std::vector<CallGroup> groups = withCallersJoined(program, callGroups(program));
  std::set<FunctionId> calledFromOutside{program.start};
  for (const CallGroup &group : groups)
    calledFromOutside.insert(group.callees.begin(), group.callees.end());
  for (const CallGroup &group : groups)
    if (group.isRecursive)
      RecursionRemover(program, group, keepPointers).run(calledFromOutside);
}

} // namespace unheap::lower
