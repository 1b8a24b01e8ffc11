// The order of execution: forks and joins, loops and calls.
#include "Executor.h"

#include "unheap/support/Error.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/Support/SaveAndRestore.h>

namespace unheap::bounded {
namespace {

// What a round counts for, beside one after which fewer runs are left.
constexpr double weightOfChoices = 1.0 / 16, weightOfComputation = 1.0 / 65536;
constexpr std::size_t deepestCalls = 100'000;
constexpr unsigned workPerRound = 3'000'000;

/// Each of the first rounds, and then fewer and fewer.
bool isDueForSolver(std::uint64_t round) { return round <= 4 || round % (std::bit_floor(round) / 2) == 0; }

} // namespace

Executor::Executor(const ir::Program &program, ir::PropertySet properties, std::uint64_t bound, Formula &formula)
    : program_(program), properties_(properties), bound_(bound), formula_(formula), terms_(formula.terms),
      blocks_(formula.blocks), guards_(terms_), slots_(program.variables.size()),
      state_{.knowledge = Knowledge(terms_)} {
  for (const ir::Function &function : program.functions) {
    std::uint32_t index = 0;
    for (ir::VarId id : llvm::concat<const ir::VarId>(function.parameters, function.locals))
      slots_[id] = {index++, true};
    code_.add(nullptr);
  }
  for (Slot &slot : slots_) {
    if (!slot.isLocal) {
      slot.index = state_.globals.size();
      state_.globals.emplace_back();
    }
  }
  if (program.exactness)
    variable(*program.exactness) = {1};
}

void Executor::run() {
  call(program_.start, {});
  if (isRunning_)
    finish(1);
}

void Executor::call(ir::FunctionId id, llvm::ArrayRef<Value> arguments) {
  const ir::Function &function = program_.functions[id];
  if (!code_[id]) {
    code_[id] = std::make_unique<Code>(Code{ir::Cfg(function.body)});
    Code &code = *code_[id];
    code.lastOfLoop.resize(code.cfg.size());
    for (ir::NodeId node : code.cfg.loopHeads())
      code.lastOfLoop[node] = indexOf(std::ranges::max(code.cfg[node].predecessors));
  }
  Code &code = *code_[id];
  const llvm::SaveAndRestore recursion(code.recursion);
  if (code.activations == 0)
    code.recursion = {.guard = guard(), .choices = choices_};
  else if (depth_ > deepestCalls)
    fail(1, false, "calls nest too deeply");
  else
    goRound(code.recursion, location_);
  if (!isRunning_)
    return;

  Activation activation{function, code, activation_, std::exchange(state_.locals, {})};
  const llvm::SaveAndRestore innermost(activation_, &activation);
  const llvm::SaveAndRestore active(code.activations, code.activations + 1);
  const llvm::SaveAndRestore depth(depth_, depth_ + 1);
  state_.locals.resize(function.parameters.size() + function.locals.size());
  std::ranges::copy(arguments, state_.locals.begin());
  runBody();

  isRunning_ = !activation.returned.empty();
  if (!isRunning_)
    return;
  state_ = merge(std::move(activation.returned), terms_, blocks_, guards_);
  state_.locals = std::move(activation.callersLocals);
  for (BlockId block : activation.stackBlocks)
    kill(block, 1);
}

void Executor::runBody() {
  std::map<Turn, std::vector<State>> &waiting = activation_->waiting;
  for (std::optional<Turn> next = runNode(ir::Cfg::entry); next || !waiting.empty();) {
    if (next && !waiting.empty() && !(*next < waiting.begin()->first))
      waiting[*std::exchange(next, std::nullopt)].push_back(std::move(state_));
    if (!next) {
      next = waiting.begin()->first;
      state_ = merge(std::move(waiting.begin()->second), terms_, blocks_, guards_);
      waiting.erase(waiting.begin());
      isRunning_ = true;
    }
    arrive(*next);
    next = isRunning_ ? runNode(next->node) : std::nullopt;
  }
}

/// Returns where the present state goes, unless its runs have ended or returned.
std::optional<Executor::Turn> Executor::runNode(ir::NodeId id) {
  const ir::CfgNode &node = activation_->code.cfg[id];
  auto locate = [&](const ir::Stmt &statement) {
    if (statement.location.line != 0)
      location_ = statement.location;
  };
  for (const ir::Stmt *statement : node.statements) {
    ++statements_;
    locate(*statement);
    std::visit(
        [this](const auto &kind) {
          if constexpr (requires { this->execute(kind); })
            this->execute(kind);
          else
            internalError("an unrolling needs the memory level");
        },
        statement->kind);
    if (!isRunning_)
      return std::nullopt;
  }
  if (node.successors.empty()) {
    execute(ir::Return{});
    return std::nullopt;
  }
  if (node.branch == nullptr)
    return turnOf(id, node.successors.front());

  locate(*node.branch);
  const Term condition = simplified(number(node.condition()));
  if (condition.isKnown())
    return turnOf(id, node.successors[condition != 0 ? 0 : 1]);
  ++choices_;
  State other = state_;
  if (other.knowledge.narrow(condition, Interval::of(0))) {
    other.guard = guards_.extended(other.guard, terms_.negate(condition));
    activation_->waiting[turnOf(id, node.successors[1])].push_back(std::move(other));
  }
  assume(condition);
  return isRunning_ ? std::optional(turnOf(id, node.successors[0])) : std::nullopt;
}

Executor::Turn Executor::turnOf(ir::NodeId from, ir::NodeId to) const {
  return {to <= from ? (2 * activation_->code.lastOfLoop[to]) + 1 : 2 * indexOf(to), to};
}

void Executor::arrive(Turn turn) {
  const ir::CfgNode &node = activation_->code.cfg[turn.node];
  if (!node.isLoopHead)
    return;
  Rounds &rounds = activation_->loops[turn.node];
  if (!turn.isBackwards()) {
    rounds = {.guard = guard(), .choices = choices_, .statements = statements_};
  } else if (rounds.statements == statements_) {
    // A run that comes back unchanged, as in `for (;;);`, can do nothing that it could not do the first time.
    checkForLoss(1, false);
    isRunning_ = false;
  } else {
    goRound(rounds, node.location.line != 0 ? node.location : location_);
  }
}

void Executor::goRound(Rounds &rounds, ir::Location location) {
  const bool isDecisive = rounds.guard != guard();
  if (isDecisive || rounds.choices != choices_)
    rounds.weight += isDecisive ? 1 : weightOfChoices;
  else if (guard() != 1 || formula_.violated != 0)
    rounds.weight += weightOfComputation;
  rounds.guard = guard();
  rounds.choices = choices_;
  rounds.statements = statements_;

  const bool isPastBound = rounds.weight > static_cast<double>(bound_);
  if (isPastBound ? !formula_.cut : isDecisive && isDueForSolver(++rounds.decisive))
    isRunning_ = isReachable();
  if (isPastBound && isRunning_) {
    formula_.cut = formula_.cut.value_or(location);
    checkForLoss(1, false);
    isRunning_ = false;
  }
}

bool Executor::isReachable() {
  if (formula_.solver.model().holds(guard()) ||
      formula_.solver.check(guard(), workPerRound) != smt::Result::Unsatisfiable)
    return true;
  formula_.pruned.push_back({guard(), false, location_, "a run takes a round that was left out"});
  return false;
}

void Executor::execute(const ir::Call &statement) {
  llvm::SmallVector<Value, 6> arguments;
  for (const ir::Expr &argument : statement.arguments)
    arguments.push_back(evaluate(argument));
  const ir::Location here = location_;
  call(statement.callee, arguments);
  location_ = here;
  if (isRunning_ && statement.result)
    assign(*statement.result, state_.result);
  state_.result = {};
}

void Executor::execute(const ir::Return &statement) {
  state_.result = statement.value ? evaluate(*statement.value) : Value{};
  state_.locals.clear();
  activation_->returned.push_back(std::move(state_));
  isRunning_ = false;
}

} // namespace unheap::bounded
