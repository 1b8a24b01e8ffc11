#include "CallGraph.h"
#include "unheap/kernel/lower/Passes.h"
#include "unheap/support/Error.h"

namespace unheap::lower {
namespace {

/// Each copy of a function has variables and labels of its own. Without recursion a function is being copied at most
/// once at a time, so one table holds the current names of all.
class Inliner {
public:
  Inliner(Program &program, bool keepPointers)
      : program_(program), keepPointers_(keepPointers), current_(program.variables.size()),
        isTaken_(program.variables.size()), isSet_(program.variables.size()), labels_(program.labels.size()) {
    for (VarId id : current_.ids()) {
      current_[id] = id;
      if (Variable &each = program.variables[id]; each.role == Role::User)
        each.sourceName = each.name;
    }
  }

  void run() {
    Function start{.name = program_.functions[program_.start].name,
                   .location = program_.functions[program_.start].location};
    zeroGlobals(start.body);
    addCopy(program_.functions[program_.start], std::nullopt, {}, {}, start.body);
    start.body.emplace_back(Stop{});
    program_.functions = {};
    program_.start = program_.functions.add(std::move(start));
  }

private:
  struct Activation {
    unsigned number;
    LabelId end;
    std::optional<VarId> result;
    std::optional<Location> usersCall; ///< Inside the C library.
    CallId call;
  };

  void zeroGlobals(Block &out) {
    Table<VarId, bool> isLocal(program_.variables.size());
    for (const Function &function : program_.functions) {
      for (VarId id : variablesOf(function))
        isLocal[id] = true;
      forEachStatement(function.body,
                       [&](const Stmt &statement) { forEachTarget(statement, [&](VarId id) { isSet_[id] = true; }); });
    }
    for (VarId id : isLocal.ids())
      if (Type type = program_.variables[id].type; !isLocal[id] && isSet_[id] && type.sort != Sort::Stream)
        out.emplace_back(Assign{id, zeroOf(type)}, program_.variables[id].location);
  }

  void addCopy(const Function &function, std::optional<VarId> result, Location call, CallId copy, Block &out) {
    Activation activation{++activations_, program_.labels.add(function.name + "_end"), result,
                          function.isLibrary ? std::optional(call) : std::nullopt, copy};
    addBlock(function.body, activation, out);
    out.emplace_back(Label{activation.end}, call);
  }

  /// The call that stands for a procedure's body is the one statement that already names its copy.
  CallId copyFor(const Function &callee, CallId caller, CallId named) {
    if (named != caller)
      return named;
    return program_.calls.add(
        {caller, callee.name, ++callCounts_[{caller, callee.name}], program_.calls[caller].procedure});
  }

  void addCall(const Call &call, Location location, CallId caller, Block &out) {
    const Function &callee = program_.functions[call.callee];
    CallId inlined = copyFor(callee, caller, location.call);
    std::vector<VarId> variables = variablesOf(callee);
    for (VarId &id : variables) {
      VarId copy = isTaken_[id] ? program_.variables.add(Variable(program_.variables[id])) : id;
      isTaken_[id] = true;
      id = current_[id] = copy;
      program_.variables[copy].location.call = inlined;
      program_.variables[copy].frame = program_.calls[inlined].procedure;
    }
    for (std::size_t index = 0; index < call.arguments.size(); ++index) {
      // A parameter that is never set only names its argument.
      if (!isSet_[callee.parameters[index]])
        program_.variables[variables[index]].role = Role::Temporary;
      out.emplace_back(Assign{variables[index], call.arguments[index]}, location);
    }
    addCopy(callee, call.result, location, inlined, out);
    if (keepPointers_)
      appendClearing(out, program_, variables, location);
  }

  void addBlock(const Block &block, const Activation &activation, Block &out) {
    for (const Stmt &statement : block) {
      Location location = activation.usersCall.value_or(statement.location);
      location.call = statement.location.call == CallId{} ? activation.call : statement.location.call;
      if (const auto *branch = statement.as<If>()) {
        If copy{renamed(branch->condition)};
        addBlock(branch->whenTrue, activation, copy.whenTrue);
        addBlock(branch->whenFalse, activation, copy.whenFalse);
        out.emplace_back(std::move(copy), location);
      } else if (const auto *loop = statement.as<Loop>()) {
        Loop copy;
        addBlock(loop->body, activation, copy.body);
        out.emplace_back(std::move(copy), location);
      } else {
        addSimple(statement, location, activation, out);
      }
    }
  }

  void addSimple(Stmt statement, Location location, const Activation &activation, Block &out) {
    statement.location = location;
    forEachMutableExpr(statement, [&](Expr &expr) { expr = renamed(expr); });
    forEachMutableTarget(statement, [&](VarId &id) { id = current_[id]; });
    if (const auto *call = statement.as<Call>())
      return addCall(*call, location, activation.call, out);
    if (const auto *exit = statement.as<Return>()) {
      if (exit->value && activation.result)
        out.emplace_back(Assign{*activation.result, *exit->value}, location);
      statement.kind = Goto{activation.end};
    } else if (auto *jump = statement.as<Goto>()) {
      jump->label = renamed(jump->label, activation);
    } else if (auto *label = statement.as<Label>()) {
      label->label = renamed(label->label, activation);
    }
    out.push_back(std::move(statement));
  }

  Expr renamed(const Expr &expr) const {
    return substitute(
        expr, [&](VarId id) { return current_[id] == id ? std::nullopt : std::optional(program_.ref(current_[id])); });
  }

  LabelId renamed(LabelId label, const Activation &activation) {
    auto &[number, copy] = labels_[label];
    if (std::exchange(number, activation.number) != activation.number)
      copy = program_.labels.add(std::string(program_.labels[label]));
    return copy;
  }

  Program &program_;
  bool keepPointers_;
  Table<VarId, VarId> current_;
  Table<VarId, bool> isTaken_;
  Table<VarId, bool> isSet_;
  Table<LabelId, std::pair<unsigned, LabelId>> labels_;
  std::map<std::pair<CallId, std::string>, unsigned> callCounts_;
  unsigned activations_ = 0;
};

} // namespace

void checkInliningLimits(const Program &program) {
  struct Extent {
    std::size_t statements = 0;
    std::size_t depth = 0;
  };
  Table<FunctionId, Extent> extents(program.functions.size());
  for (const CallGroup &group : callGroups(program)) {
    Extent extent;
    auto count = [&](const Stmt &statement) {
      ++extent.statements;
      const auto *call = statement.as<Call>();
      if (call == nullptr || std::ranges::binary_search(group.members, call->callee))
        return;
      extent.statements += extents[call->callee].statements + call->arguments.size();
      extent.depth = std::max(extent.depth, extents[call->callee].depth + 1);
      if (extent.statements > inliningLimit)
        throw Error(ErrorKind::Unsupported,
                    "inlining this call takes the program past the limit of " + std::to_string(inliningLimit) +
                        " statements",
                    program.describe(statement.location));
      if (extent.depth > callDepthLimit)
        throw Error(ErrorKind::Unsupported,
                    "calls from here nest deeper than the limit of " + std::to_string(callDepthLimit),
                    program.describe(statement.location));
    };
    for (FunctionId member : group.members)
      forEachStatement(program.functions[member].body, count);
    for (FunctionId member : group.members)
      extents[member] = extent;
  }
}

void inlineCalls(Program &program, bool keepPointers) {
  if (std::ranges::any_of(callGroups(program), &CallGroup::isRecursive))
    internalError("a recursive function cannot be inlined");
  checkInliningLimits(program);
  Inliner(program, keepPointers).run();
}

} // namespace unheap::lower
