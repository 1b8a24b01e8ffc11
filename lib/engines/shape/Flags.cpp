#include "Flags.h"

#include "unheap/ir/Walk.h"

namespace unheap::shape {
namespace {

using ir::Expr;
using ir::Op;

/// Each costs a round of every loop that counts.
constexpr std::size_t mostThresholds = 10;

std::pair<Integer, unsigned> fieldAt(const Expr &pointer, ir::Type type) {
  Integer offset = pointer.op() == Op::Advance ? separation::Linear::of(pointer.operand(1)).constant : 0;
  return {offset, (type.bits + 7U) / 8U * 8U};
}

} // namespace

Flags::Flags(const ir::Program &program, const separation::Executor &executor)
    : program_(program), executor_(executor), computed_(program.variables.size()), isRead_(program.variables.size()) {
  auto progress = [&] { return llvm::count(computed_, true) + computedFields_.size() + computedResults_.size(); };
  for (std::size_t before = SIZE_MAX; std::exchange(before, progress()) != progress();)
    for (const ir::Function &function : program.functions)
      forEachStatement(function.body, [&](const ir::Stmt &statement) { spread(function, statement); });
  collectThresholds();
}

bool Flags::isComputed(const Expr &expr) const {
  if (expr.isVariable())
    return computed_[expr.variable()];
  if (expr.op() == Op::Ite)
    return isComputed(expr.operand(1)) || isComputed(expr.operand(2));
  return expr.op() == Op::Wrap ? isComputed(expr.operand(0)) : !expr.isConstant() && expr.sort() != ir::Sort::Bool;
}

void Flags::spread(const ir::Function &function, const ir::Stmt &statement) {
  forEachUse(program_, statement, [&](ir::VarId variable) { isRead_[variable] = true; });
  auto give = [&](ir::VarId target, bool isFromComputed) {
    computed_[target] = computed_[target] || (isFromComputed && program_.variables[target].type.bits != 1);
  };
  if (const auto *assignment = statement.as<ir::Assign>()) {
    give(assignment->target, isComputed(assignment->value));
  } else if (const auto *load = statement.as<ir::Load>()) {
    give(load->target, computedFields_.contains(fieldAt(load->pointer, program_.variables[load->target].type)));
  } else if (const auto *call = statement.as<ir::Call>()) {
    const ir::Function &callee = program_.functions[call->callee];
    for (auto [parameter, argument] : llvm::zip(callee.parameters, call->arguments))
      give(parameter, isComputed(argument));
    if (call->result)
      give(*call->result, computedResults_.contains(&callee));
  } else {
    forEachTarget(statement, [&](ir::VarId target) { give(target, true); });
  }
  const auto *store = statement.as<ir::Store>();
  if (store != nullptr && !store->type.isPointer() && isComputed(store->value))
    computedFields_.insert(fieldAt(store->pointer, store->type));
  if (statement.is<ir::Free>() || (store != nullptr && store->type.isPointer()))
    relinking_.insert(&function);
  if (const auto *exit = statement.as<ir::Return>(); exit != nullptr && exit->value && isComputed(*exit->value))
    computedResults_.insert(&function);
}

void Flags::collectThresholds() {
  std::set<Integer> limits;
  auto note = [&](const Expr &node) {
    if (node.op() != Op::Less && node.op() != Op::LessEqual && node.op() != Op::Equal)
      return;
    for (const Expr &operand : node.operands())
      if (operand.isConstant() && operand.value() >= (node.op() == Op::Equal ? 4 : 2) && operand.value() < powerOfTwo(28))
        limits.insert({operand.value(), operand.value() + (node.op() == Op::LessEqual ? 1 : -1)});
  };
  for (const ir::Function &function : program_.functions) {
    forEachStatement(function.body, [&](const ir::Stmt &statement) {
      if (!function.isLibrary && (statement.is<ir::If>() || statement.is<ir::Assume>() || statement.is<ir::Assign>()))
        forEachExpr(statement, [&](const Expr &expr) { forEachNode(expr, note); });
      if (const auto *check = statement.as<ir::Assert>(); check != nullptr && check->property == ir::Property::UnreachCall)
        forEachNode(check->condition, note);
      if (const auto *division = statement.as<ir::Assign>(); division != nullptr && division->value.op() == Op::Rem &&
                                                             division->value.operand(1).isConstant())
        limits.insert(division->value.operand(1).value() - 1);
    });
  }
  while (limits.size() > mostThresholds)
    limits.erase(std::next(limits.begin(), mostThresholds / 2));
  // Beyond the program's own limits, one leaves room to double a count, or to multiply it by the size of an element.
  limits.insert({-1, 0, 1, powerOfTwo(24), powerOfTwo(30) - 1});
  thresholds_.assign(limits.begin(), limits.end());
}

bool Flags::relinks(ir::FunctionId function) const {
  return llvm::any_of(executor_.routine(function).reaches,
                      [&](ir::FunctionId callee) { return relinking_.contains(&program_.functions[callee]); });
}

const std::set<ir::VarId> &Flags::liveAt(const separation::Position &position) const {
  auto [known, isNew] = live_.try_emplace(position);
  std::set<ir::VarId> &live = known->second;
  if (!isNew)
    return live;
  const separation::Routine &routine = executor_.routine(position.function);
  const ir::CfgNode &node = routine.cfg[position.node];
  auto use = [&](ir::VarId variable) { live.insert(variable); };
  auto define = [&](ir::VarId variable) { live.erase(variable); };
  for (ir::NodeId successor : node.successors)
    llvm::for_each(routine.live[successor], use);
  if (node.branch != nullptr)
    forEachVariable(node.condition(), use);
  for (const ir::Stmt *statement : llvm::reverse(llvm::drop_begin(node.statements, position.next))) {
    forEachDefinition(program_, *statement, define);
    forEachUse(program_, *statement, use);
  }
  if (position.next > 0)
    forEachDefinition(program_, *node.statements[position.next - 1], define);
  return live;
}

} // namespace unheap::shape
