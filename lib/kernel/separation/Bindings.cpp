// Matching the values that a proof declares with those of a path.
#include "Matcher.h"

#include "unheap/kernel/separation/Contents.h"

namespace unheap::separation {

std::optional<Expr> Matcher::evaluate(const Expr &declared, const Bindings &bindings) {
  bool isBound = true;
  Expr term = substitute(declared, [&](ir::VarId id) {
    isBound &= bindings.symbols[indexOf(id)].has_value();
    return bindings.symbols[indexOf(id)];
  });
  return isBound ? std::optional(path_.facts.normalise(term)) : std::nullopt;
}

std::optional<Value> Matcher::evaluate(const Value &declared, const Bindings &bindings) {
  std::optional<Expr> term = evaluate(declared.term, bindings);
  if (declared.kind == Value::Any || !term)
    return std::nullopt;
  if (declared.kind != Value::Pointer || isStatic(declared.address()))
    return Value{declared.kind, declared.base, *term};
  const std::optional<Value> &base = bindings.addresses[declared.base];
  return base ? std::optional(base->moved(*term)) : std::nullopt;
}

/// A term `constant + factor * symbol` gives its symbol a value.
void Matcher::bind(const Expr &declared, const Expr &actual, Bindings &bindings) {
  if (std::optional<Expr> known = evaluate(declared, bindings)) {
    if (!path_.facts.entails(equal(*known, actual)))
      mismatch();
    return;
  }
  Linear sum = Linear::of(declared);
  if (sum.summands.size() != 1 || !sum.summands.front().term.isVariable() || sum.summands.front().factor < 0 ||
      bindings.symbols[sum.summands.front().term.symbol()])
    mismatch();
  bindings.symbols[sum.summands.front().term.symbol()] =
      countOf(path_, actual - ir::constant(sum.constant), sum.summands.front().factor);
}

void Matcher::bind(const Value &declared, const Value &actual, Bindings &bindings) {
  if (declared.kind == Value::Any)
    return;
  Value base{declared.kind, declared.base};
  if (declared.kind == Value::Pointer && !isStatic(declared.address())) {
    std::optional<Value> &bound = bindings.addresses[declared.base];
    if (!bound && actual.kind != Value::Any && actual.kind != Value::Integer) {
      // The address of a block is its start, wherever the first pointer to it points.
      std::optional<Expr> offset = evaluate(declared.term, bindings);
      bound = offset ? actual.moved(-*offset) : Value{actual.kind, actual.base};
    }
    base = bound.value_or(Value{});
  }
  if (base.kind != actual.kind || base.base != actual.base || actual.kind == Value::Any)
    mismatch();
  if (declared.kind == Value::Number && !path_.facts.entails(inRange(path_.world->numberType(), actual.term)))
    mismatch();
  bind(declared.term, minus(actual.term, base.term), bindings);
}

/// A symbol that nothing has bound may be anything.
std::vector<Expr> Matcher::termsOf(Bindings &bindings) {
  std::vector<Expr> terms;
  terms.reserve(bindings.symbols.size());
  for (std::optional<Expr> &term : bindings.symbols)
    terms.push_back(*(term = term ? *term : path_.facts.fresh()));
  return terms;
}

Matcher::Arguments Matcher::argumentsOf(const Instance &declared, const Bindings &bindings) {
  Arguments arguments;
  for (const Value &argument : declared.arguments)
    arguments.push_back(evaluate(argument, bindings));
  return arguments;
}

/// An argument without a value makes no difference to the nodes that were matched.
void Matcher::bindArguments(const Instance &declared, const Arguments &arguments, Bindings &bindings) {
  for (auto [pattern, argument] : llvm::zip(declared.arguments, arguments))
    if (argument)
      bind(pattern, *argument, bindings);
}

void Matcher::adoptArguments(const Instance &folded, Arguments &arguments) {
  for (auto [number, actual] : llvm::enumerate(folded.arguments)) {
    if (!definitions_.dependsOn(folded, number))
      continue;
    Value &expected = *(arguments[number] = arguments[number].value_or(actual));
    if (expected.kind != actual.kind || expected.base != actual.base ||
        !path_.facts.entails(equal(expected.term, actual.term)))
      mismatch();
  }
}

Hole Matcher::holeAt(const Value &root, const Instance &declared, Bindings &bindings) {
  Hole hole{root};
  for (const Value &argument : declared.arguments) {
    std::optional<Value> value = evaluate(argument, bindings);
    bind(argument, hole.arguments.emplace_back(value ? *value : Value::at(path_.freshAddress())), bindings);
  }
  return hole;
}

void Matcher::matchVariables(const Variables &declared, const Variables &actual) {
  for (const auto &[variable, pattern] : declared) {
    auto found = std::ranges::find(actual, variable, &Variables::value_type::first);
    bind(pattern,
         found != actual.end() ? found->second : path_.freshValue(path_.world->program.variables[variable].type),
         bindings_);
  }
}

void Matcher::matchValues(llvm::ArrayRef<Value> declared, llvm::ArrayRef<Value> actual) {
  if (declared.size() != actual.size())
    mismatch();
  for (auto [pattern, value] : llvm::zip(declared, actual))
    bind(pattern, value, bindings_);
}

} // namespace unheap::separation
