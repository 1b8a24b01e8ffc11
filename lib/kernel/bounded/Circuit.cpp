#include "Circuit.h"

#include <cadical.hpp>

namespace unheap::bounded {

Circuit::Circuit() : solver_(std::make_unique<CaDiCaL::Solver>()), gates_(2, {Gate::Input}) {
  solver_->set("quiet", 1);
  // Small numbers make short runs.
  solver_->set("phase", 0);
  require(yes);
}

Circuit::~Circuit() = default;

Literal Circuit::add(const Gate &gate) {
  gates_.push_back(gate);
  return static_cast<Literal>(gates_.size() - 1);
}

Literal Circuit::share(Gate::Kind kind, Literal first, Literal second, Literal third) {
  const auto [entry, isNew] = shared_.try_emplace({kind, first, second, third});
  return isNew ? entry->second = add({kind, {first, second, third}}) : entry->second;
}

Literal Circuit::both(Literal left, Literal right) {
  if (left == no || right == no || left == -right)
    return no;
  if (left == yes || right == yes || left == right)
    return left == yes ? right : left;
  return share(Gate::And, std::min(left, right), std::max(left, right));
}

Literal Circuit::differ(Literal left, Literal right) {
  const int sign = (left < 0) != (right < 0) ? -1 : 1;
  const Literal first = std::min(std::abs(left), std::abs(right)), second = std::max(std::abs(left), std::abs(right));
  return sign * (first == second ? no : first == yes ? -second : share(Gate::Xor, first, second));
}

Literal Circuit::choose(Literal condition, Literal whenTrue, Literal whenFalse) {
  if (condition < 0)
    return choose(-condition, whenFalse, whenTrue);
  if (condition == yes || whenTrue == whenFalse)
    return whenTrue;
  if (whenTrue == -whenFalse)
    return differ(condition, whenFalse);
  if (std::abs(whenTrue) == yes || std::abs(whenTrue) == condition)
    return whenTrue > 0 ? either(condition, whenFalse) : both(-condition, whenFalse);
  if (std::abs(whenFalse) == yes || std::abs(whenFalse) == condition)
    return whenFalse == yes || whenFalse == -condition ? either(-condition, whenTrue) : both(condition, whenTrue);
  return whenTrue < 0 ? -share(Gate::Ite, condition, -whenTrue, -whenFalse)
                      : share(Gate::Ite, condition, whenTrue, whenFalse);
}

Literal Circuit::majority(Literal first, Literal second, Literal third) {
  std::array sorted{first, second, third};
  std::ranges::sort(sorted, {}, [](Literal literal) { return std::abs(literal); });
  const auto [low, middle, high] = sorted;
  if (std::abs(low) == std::abs(middle) || std::abs(middle) == std::abs(high))
    return low == middle || middle == high ? middle : low == -middle ? high : low;
  if (std::abs(low) == yes)
    return low == yes ? either(middle, high) : both(middle, high);
  return low < 0 ? -share(Gate::Majority, -low, -middle, -high) : share(Gate::Majority, low, middle, high);
}

void Circuit::addClause(std::initializer_list<int> literals) {
  for (int literal : literals)
    solver_->add(literal);
  solver_->add(0);
}

int Circuit::encode(Literal literal) {
  if (literal <= 0)
    return literal == 0 ? 0 : -encode(-literal);
  if (gates_[literal].variable != 0)
    return gates_[literal].variable;
  const auto [kind, inputs, unused] = gates_[literal];
  const int a = encode(inputs[0]), b = encode(inputs[1]), c = encode(inputs[2]), out = ++variables_;
  if (kind == Gate::Input) {
    encodedInputs_.push_back(literal);
  } else if (kind == Gate::And) {
    addClause({-out, a});
    addClause({-out, b});
    addClause({out, -a, -b});
  }
  for (const int sign : {1, -1}) {
    if (kind == Gate::Xor) {
      addClause({-out, sign * a, sign * b});
      addClause({out, sign * a, -sign * b});
    } else if (kind == Gate::Ite) {
      addClause({-sign * out, -a, sign * b});
      addClause({-sign * out, a, sign * c});
    } else if (kind == Gate::Majority) {
      addClause({-sign * out, sign * a, sign * b});
      addClause({-sign * out, sign * a, sign * c});
      addClause({-sign * out, sign * b, sign * c});
    }
  }
  return gates_[literal].variable = out;
}

void Circuit::require(Literal fact) { addClause({encode(fact)}); }

smt::Result Circuit::check(Literal goal, unsigned conflicts) {
  constexpr int satisfiable = 10, unsatisfiable = 20;
  solver_->assume(encode(goal));
  solver_->limit("conflicts", static_cast<int>(conflicts));
  const int answer = solver_->solve();
  if (answer == unsatisfiable)
    require(-goal);
  if (answer != satisfiable)
    return answer == unsatisfiable ? smt::Result::Unsatisfiable : smt::Result::Unknown;
  model_.assign(gates_.size(), false);
  for (Literal input : encodedInputs_)
    model_[input] = solver_->val(gates_[input].variable) > 0;
  return smt::Result::Satisfiable;
}

} // namespace unheap::bounded
