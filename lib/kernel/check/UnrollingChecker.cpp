// Checks a bound by unrolling the program to it, with all paths merged.
#include "unheap/kernel/bounded/Unrolling.h"
#include "unheap/kernel/check/Checker.h"
#include "unheap/support/Stack.h"

namespace unheap::check {
namespace {

std::optional<std::string> passesBound(const ir::Program &program, const bounded::Unrolling &unrolling,
                                       std::uint64_t bound) {
  if (!unrolling.cut())
    return std::nullopt;
  const std::string place = program.describe(*unrolling.cut());
  return (place.empty() ? "" : place + ": ") + "a run may go on past the bound of " + std::to_string(bound);
}

} // namespace

Judgement checkUnrolling(const ir::Program &program, ir::PropertySet properties, std::uint64_t bound) {
  Judgement judgement;
  runOnBigStack([&] {
    bounded::Unrolling unrolling(program, properties, bound);
    judgement = {passesBound(program, unrolling, bound), unrolling.assumptions()};
    if (judgement.rejection)
      return;
    if (const smt::Result result = unrolling.find(bounded::Unrolling::Fault::Any); result != smt::Result::Unsatisfiable)
      judgement.rejection = result == smt::Result::Unknown ? "the unrolled program is too hard for the solver"
                                                           : unrolling.describeFault();
  });
  return judgement;
}

Conditions conditionsOfUnrolling(const ir::Program &program, ir::PropertySet properties, std::uint64_t bound) {
  Conditions conditions;
  runOnBigStack([&] {
    bounded::Unrolling unrolling(program, properties, bound);
    conditions = {.assumptions = unrolling.assumptions(), .misfit = passesBound(program, unrolling, bound)};
    if (conditions.misfit)
      return;
    ir::Expr premise;
    const auto obligations = unrolling.obligations(premise);
    if (!obligations) {
      conditions.misfit = "its conditions use floating point, and cannot be written over integers";
      return;
    }
    Query &query = conditions.queries.emplace_back(Query{{premise}});
    for (const auto &[failure, fault] : *obligations)
      query.goals.push_back({failure, fault});
  });
  return conditions;
}

} // namespace unheap::check
