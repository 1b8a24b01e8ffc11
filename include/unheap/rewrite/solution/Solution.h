#pragma once

#include "unheap/kernel/check/Checker.h"
#include "unheap/rewrite/encode/Encode.h"

namespace unheap::solution {

/// An interpretation of the predicates that makes every Horn clause of the encoded program true. It rests on the
/// encoder and on the clauses' construction, as well as on the kernel.
struct HornProof {
  struct Definition {
    std::string predicate;
    std::vector<std::string> parameters;
    std::string formula;
  };
  lower::LoweringOptions lowering;
  encode::EncodingOptions encoding;
  /// Loops that constants show to end within this many rounds are unrolled in the clauses.
  unsigned unrolling = 0;
  std::vector<Definition> definitions;
};

proof::ForeignProof toForeign(HornProof proof);
/// Nothing for a proof of another kind. Throws a usage `Error` for a damaged one.
std::optional<HornProof> hornProofIn(const proof::Proof &proof);

check::Conditions conditionsOf(const ir::Program &program, ir::PropertySet properties, const HornProof &proof);
check::Judgement checkHorn(const ir::Program &program, ir::PropertySet properties, const HornProof &proof);

} // namespace unheap::solution
