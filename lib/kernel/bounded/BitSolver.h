#pragma once

#include "Blocks.h"
#include "Model.h"

#include "unheap/kernel/smt/Solver.h"

namespace unheap::bounded {

/// Decides conditions, given the facts about the addresses that they mention.
///
/// CaDiCaL on gates and Z3 on integers take turns, since each finds easy much that the other cannot do. Floating point
/// goes to Z3's bit-vectors. No solver starts until it is needed.
class BitSolver {
public:
  BitSolver(Terms &terms, Blocks &blocks);
  ~BitSolver();

  /// `work` is as for `smt::Solver::limitWork`.
  smt::Result check(Term condition, unsigned work);
  /// Of the last condition that was satisfiable, and before that all zeros.
  Model &model() { return model_; }

private:
  struct Backend;

  smt::Result checkBits(Term condition, unsigned work);
  smt::Result checkIntegers(Term condition, unsigned work);

  Terms &terms_;
  Blocks &blocks_;
  std::unique_ptr<Backend> backend_;
  Model model_;
};

} // namespace unheap::bounded
