#include "unheap/driver/verify/Proofs.h"

#include "unheap/engines/learn/Migration.h"
#include "unheap/rewrite/optimise/Optimise.h"
#include "unheap/rewrite/solution/Solution.h"
#include "unheap/support/Error.h"

namespace unheap::verify {
namespace {

constexpr const char *restsOnOptimiser = ", which is of version 1 and so rests on the optimiser as well as the kernel";

check::Conditions conditionsOfOutdated(const ir::Program &program, ir::PropertySet properties,
                                       const proof::ForeignProof &outdated) {
  try {
    return check::conditionsOf(program, properties, learn::migrate(program, properties, outdated),
                               optimise::lowerAndOptimise);
  } catch (const Error &error) {
    if (error.kind() != ErrorKind::Usage)
      throw;
    return {.misfit = std::string("the proof does not fit the program: ") + error.what()};
  }
}

const proof::BoundProof *firstBoundIn(const proof::Proof &proof) {
  const auto *bound = std::get_if<proof::BoundProof>(&proof.argument);
  return bound != nullptr && bound->isFirstVersion ? bound : nullptr;
}

} // namespace

proof::Proof readProof(std::string_view text, const std::string &fileName) {
  proof::Proof proof = proof::parseProof(text, fileName);
  try {
    if (const proof::ForeignProof *outdated = learn::firstInvariantsIn(proof))
      learn::checkFirstFormat(*outdated);
    solution::hornProofIn(proof);
  } catch (const Error &error) {
    throw Error(error.kind(), error.what(), fileName);
  }
  return proof;
}

Judgement checkProof(const ir::Program &program, ir::PropertySet properties, const proof::Proof &proof) {
  if (const proof::ForeignProof *outdated = learn::firstInvariantsIn(proof))
    return {check::decide(conditionsOfOutdated(program, properties, *outdated)),
            std::string("checked proof by loop invariants") + restsOnOptimiser};
  if (std::optional<solution::HornProof> horn = solution::hornProofIn(proof))
    return {solution::checkHorn(program, properties, *horn),
            "checked solution of the encoded program's Horn clauses, which rests on the encoder and the optimiser as "
            "well as the kernel"};
  Judgement judgement{check::checkProof(program, properties, proof), check::evidenceOf(proof)};
  if (const proof::BoundProof *bound = firstBoundIn(proof); bound != nullptr && judgement.rejection)
    return {check::checkBound(program, properties, *bound, optimise::lowerAndOptimise),
            judgement.evidence + restsOnOptimiser};
  return judgement;
}

check::Conditions conditionsOf(const ir::Program &program, ir::PropertySet properties, const proof::Proof &proof) {
  if (const proof::ForeignProof *outdated = learn::firstInvariantsIn(proof))
    return conditionsOfOutdated(program, properties, *outdated);
  if (std::optional<solution::HornProof> horn = solution::hornProofIn(proof))
    return solution::conditionsOf(program, properties, *horn);
  if (const proof::BoundProof *bound = firstBoundIn(proof);
      bound != nullptr && check::checkProof(program, properties, proof).rejection)
    return check::conditionsOf(program, properties, *bound, optimise::lowerAndOptimise);
  return check::conditionsOf(program, properties, proof);
}

} // namespace unheap::verify
