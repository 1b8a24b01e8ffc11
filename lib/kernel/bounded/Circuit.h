#pragma once

#include "unheap/kernel/smt/Solver.h"

#include <llvm/ADT/DenseMap.h>

namespace CaDiCaL { // NOLINT(readability-identifier-naming)
class Solver;
} // namespace CaDiCaL

namespace unheap::bounded {

/// A gate by its number, negated if below 0.
using Literal = int;

/// Boolean gates, each built once. The SAT solver hears of one when a question first depends on it, and keeps what it
/// has learnt from one question to the next.
class Circuit {
public:
  static constexpr Literal yes = 1, no = -1;

  Circuit();
  ~Circuit();

  Literal input() { return add({Gate::Input}); }
  Literal both(Literal left, Literal right);
  Literal either(Literal left, Literal right) { return -both(-left, -right); }
  Literal differ(Literal left, Literal right);
  Literal choose(Literal condition, Literal whenTrue, Literal whenFalse);
  Literal majority(Literal first, Literal second, Literal third);

  void require(Literal fact);
  smt::Result check(Literal goal, unsigned conflicts);
  /// For an input, in the last model. One that the solver has not heard of is false.
  bool valueOf(Literal input) const { return static_cast<std::size_t>(input) < model_.size() && model_[input]; }

private:
  struct Gate {
    enum Kind : std::uint8_t { Input, And, Xor, Ite, Majority } kind;
    std::array<Literal, 3> inputs{};
    int variable = 0; ///< The solver's, once it has one.
  };

  Literal add(const Gate &gate);
  Literal share(Gate::Kind kind, Literal first, Literal second, Literal third = 0);
  /// The solver's literal.
  int encode(Literal literal);
  void addClause(std::initializer_list<int> literals);

  std::unique_ptr<CaDiCaL::Solver> solver_;
  std::vector<Gate> gates_;
  llvm::DenseMap<std::tuple<int, Literal, Literal, Literal>, Literal> shared_;
  int variables_ = 0;
  std::vector<Literal> encodedInputs_;
  std::vector<bool> model_;
};

} // namespace unheap::bounded
