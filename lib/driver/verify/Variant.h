#pragma once

#include "Portfolio.h"

// A side question about a program is the safety of a variant of it.
namespace unheap::verify {

/// Gets a statement of the original and its copy, whose nested statements are done, and appends what takes its place.
using Edit = llvm::function_ref<void(const ir::Stmt &original, ir::Stmt copy, ir::Block &out)>;
ir::Program variantOf(const ir::Program &program, Edit edit);

/// The user's functions that some chain of calls leads to, in the order of the program's.
std::vector<const ir::Function *> calledFunctions(const ir::Program &program);

/// Does work that may not end, such as a solver's, in a child process. Empty if it fails, or takes longer.
std::string resultWithin(double seconds, const std::function<std::string()> &work);

/// Decides variants, within a share of what is left of a budget.
class Prober {
public:
  Prober(const Budget &budget, Engine engine, double seconds);

  double secondsLeft() const;
  /// Unknown if the engines refuse the variant.
  Verdict decide(const engine::Problem &variant, double seconds) const;

private:
  Budget budget_;
  Engine engine_;
};

} // namespace unheap::verify
