#include "unheap/check/Checker.h"

#include "unheap/support/Overloaded.h"

namespace unheap::check {

Judgement checkProof(const ir::Program &program, ir::PropertySet properties, const proof::Proof &proof) {
  return std::visit(
      Overloaded{[&](const proof::BoundProof &bound) { return checkBound(program, properties, bound); },
                 [&](const proof::HornProof &horn) { return checkHorn(program, properties, horn); },
                 [&](const proof::InvariantProof &loops) { return checkInvariants(program, properties, loops); }},
      proof.argument);
}

} // namespace unheap::check
