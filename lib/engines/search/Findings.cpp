#include "Findings.h"

namespace unheap::search {

void Findings::consider(const interp::Outcome &outcome) {
  if (!gap_ && outcome.ending == interp::Ending::GaveUp)
    gap_ = {outcome.location, outcome.reason};
  if (!invalidAccess_ && outcome.invalidAccessIsCertain)
    invalidAccess_ = outcome.invalidAccess;
  if (!outcome.isCounterexample())
    return;
  unsigned flaws =
      (outcome.invalidAccess ? 2 : 0) + (outcome.restsOnUninitialised || outcome.restsOnUnspecified ? 1 : 0);
  if (!counterexample_ || flaws < flaws_) {
    counterexample_ = outcome.inputs;
    flaws_ = flaws;
  }
}

} // namespace unheap::search
