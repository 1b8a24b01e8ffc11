#include "unheap/rewrite/handover/Handover.h"

#include "unheap/kernel/smt/Solver.h"
#include "unheap/support/TextFile.h"

#include <algorithm>

namespace unheap::handover {
namespace {

std::string commentOf(const std::string &text) {
  std::string line = toPrintable(text);
  std::ranges::replace(line, '\n', ' ');
  return "; " + line + "\n";
}

} // namespace

std::string toSmtLib(const check::Conditions &conditions) {
  std::string text = commentOf("Written by unheap: the conditions of a proof. It holds if every answer is unsat.");
  for (const ir::Assumption &assumption : conditions.assumptions)
    text += commentOf("Assumes: " + assumption.text + ".");
  if (conditions.queries.empty())
    return text + commentOf("No condition needs a solver.") + smt::toSmtLib({ir::boolean(false)});
  for (const check::Query &query : conditions.queries) {
    // Each query starts afresh, so a solver needs no incremental mode.
    text += &query == &conditions.queries.front() ? "\n" : "(reset)\n\n";
    text += commentOf("If this is sat, then one of these is so:");
    std::vector<ir::Expr> failures;
    for (const check::Query::Goal &goal : query.goals) {
      text += commentOf("  " + goal.fault);
      failures.push_back(goal.failure);
    }
    std::vector<ir::Expr> formulas = query.premises;
    formulas.push_back(ir::anyOf(failures));
    text += smt::toSmtLib(formulas);
  }
  return text;
}

} // namespace unheap::handover
