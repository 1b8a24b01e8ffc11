#include "Simplify.h"

#include "unheap/rewrite/optimise/Optimise.h"

namespace unheap::optimise {
namespace {

/// Later rounds only polish, so a program that nobody will read in full gets one.
constexpr std::size_t mostVariablesForRounds = 10'000;

void simplifyInRounds(Program &program, const SimplifyRules &rules, int rounds) {
  bool maySlice = program.level != Level::Memory, isLarge = program.variables.size() > mostVariablesForRounds;
  if (maySlice)
    slice(program);
  if (isLarge)
    rounds = 1;
  else
    tidyControlFlow(program);
  for (bool changed = true; changed && rounds > 0; --rounds) {
    Cfg cfg(program.body());
    changed = propagate(program, cfg, rules);
    changed |= removeDeadStores(program, cfg, rules);
    changed |= maySlice && !isLarge && slice(program);
    changed |= tidyControlFlow(program);
  }
}

} // namespace

void simplify(Program &program) { simplifyInRounds(program, {}, 6); }

void simplifyMemory(Program &program, PropertySet properties) {
  simplifyInRounds(program, {properties, properties.contains(Property::ValidMemtrack)}, 2);
}

} // namespace unheap::optimise
