#include "Simplify.h"

#include "unheap/lower/Passes.h"

namespace unheap::lower {
namespace {

void simplifyInRounds(Program &program, const SimplifyRules &rules, int rounds) {
  bool maySlice = program.level != Level::Memory;
  if (maySlice)
    slice(program);
  tidyControlFlow(program);
  for (bool changed = true; changed && rounds > 0; --rounds) {
    changed = propagate(program, rules);
    changed |= removeDeadStores(program, rules);
    changed |= maySlice && slice(program);
    changed |= tidyControlFlow(program);
  }
}

} // namespace

void simplify(Program &program) { simplifyInRounds(program, {}, 6); }

void simplifyMemory(Program &program, PropertySet properties) {
  simplifyInRounds(program, {properties, properties.contains(Property::ValidMemtrack)}, 2);
}

} // namespace unheap::lower
