#include "unheap/kernel/separation/Facts.h"

#include "LocalSearch.h"

#include <llvm/ADT/Hashing.h>

namespace unheap::separation {

Prover::Prover() { solver_.limitWork(3'000'000); }

std::size_t Prover::Hash::operator()(const std::vector<Expr> &formulas) const {
  llvm::hash_code code(0);
  for (const Expr &formula : formulas)
    code = llvm::hash_combine(code, formula.hash());
  return code;
}

// Neighbouring paths share most of their facts, and those stay in the solver.
void Prover::load(const std::vector<Expr> &formulas) {
  std::size_t shared = std::ranges::mismatch(formulas, loaded_).in1 - formulas.begin();
  while (loaded_.size() > shared) {
    solver_.pop();
    loaded_.resize(scopeStarts_.back());
    scopeStarts_.pop_back();
  }
  for (std::size_t end : {shared, formulas.size() - 1, formulas.size()}) {
    if (end <= loaded_.size())
      continue;
    solver_.push();
    scopeStarts_.push_back(loaded_.size());
    while (loaded_.size() < end)
      solver_.add(loaded_.emplace_back(formulas[loaded_.size()]));
  }
}

smt::Result Prover::ask(std::vector<Expr> query) {
  load(query);
  ++solverCalls_;
  smt::Result result = solver_.check();
  if (result == smt::Result::Unsatisfiable)
    refuted_.push_back(query);
  answers_.emplace(std::move(query), result);
  return result;
}

smt::Result Prover::solve(std::vector<Expr> premises, const Expr &goal) {
  premises.push_back(goal);
  if (auto known = answers_.find(premises); known != answers_.end() && known->second != smt::Result::Satisfiable)
    return known->second;
  model_ = findModel(premises);
  return model_ ? smt::Result::Satisfiable : ask(std::move(premises));
}

Integer Prover::valueOf(std::uint32_t number) {
  if (!model_)
    return solver_.valueOf(symbol(number));
  return number < model_->size() ? (*model_)[number] : 0;
}

smt::Result Prover::check(std::vector<Expr> premises, const Expr &goal) {
  premises.push_back(goal);
  if (auto known = answers_.find(premises); known != answers_.end())
    return known->second;
  return findModel(premises) ? smt::Result::Satisfiable : ask(std::move(premises));
}

} // namespace unheap::separation
