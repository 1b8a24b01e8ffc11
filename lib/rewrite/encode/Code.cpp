#include "unheap/rewrite/encode/Code.h"

#include <utility>

namespace unheap::encode {
using namespace ir;

Declarations::Declarations(Program &program) : program_(program) {
  for (const Variable &declared : program.variables)
    names_.reserve(declared.name);
  for (const Predicate &declared : program.predicates)
    names_.reserve(declared.name);
}

Expr Declarations::ghost(const std::string &name, Type type) {
  return program_.ref(program_.addVariable(names_.claim(name), type, Role::Ghost));
}

Expr Declarations::temporary(const std::string &name, Type type, std::optional<RegionId> pointsTo) {
  return program_.ref(program_.variables.add({.name = names_.claim(name), .type = type, .pointsTo = pointsTo}));
}

PredicateId Declarations::predicate(const std::string &name, std::vector<Predicate::Parameter> parameters) {
  NamePool parameterNames;
  for (Predicate::Parameter &parameter : parameters)
    parameter.name = parameterNames.claim(parameter.name);
  return program_.predicates.add({names_.claim(name), std::move(parameters)});
}

void Code::assign(const Expr &target, const Expr &value) { add(Assign{target.variable(), value}); }

void Code::assign(const Tuple &targets, const Tuple &values) {
  for (std::size_t index = 0; index < targets.size(); ++index)
    assign(targets[index], values[index]);
}

void Code::increment(const Tuple &counters) {
  for (const Expr &counter : counters)
    assign(counter, counter + constant(1));
}

void Code::havoc(const Tuple &targets) {
  for (const Expr &target : targets)
    add(Havoc{.target = target.variable()});
}

void Code::assume(const Expr &condition) {
  if (!condition.isTrue())
    add(Assume{condition});
}

void Code::when(const Expr &condition, Body whenTrue, Body whenFalse) {
  if (condition.isConstant()) {
    if (Body taken = condition.isTrue() ? whenTrue : whenFalse)
      taken();
    return;
  }
  If branch{condition, collect(whenTrue), collect(whenFalse)};
  if (!branch.whenTrue.empty() || !branch.whenFalse.empty())
    add(std::move(branch));
}

void Code::loopWhile(const Expr &condition, Body body) {
  add(Loop{collect([&] {
    when(!condition, [&] { add(Break{}); });
    body();
  })});
}

Block Code::collect(Body body) {
  Block inner;
  Block *outer = std::exchange(block_, &inner);
  if (body)
    body();
  block_ = outer;
  return inner;
}

void replaceStatements(Block &block, llvm::function_ref<void(Stmt &, Block &)> rewrite) {
  Block result;
  result.reserve(block.size());
  for (Stmt &statement : block) {
    if (auto *branch = statement.as<If>()) {
      replaceStatements(branch->whenTrue, rewrite);
      replaceStatements(branch->whenFalse, rewrite);
    } else if (auto *loop = statement.as<Loop>()) {
      replaceStatements(loop->body, rewrite);
    }
    rewrite(statement, result);
  }
  block = std::move(result);
}

} // namespace unheap::encode
