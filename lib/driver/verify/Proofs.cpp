#include "unheap/driver/verify/Proofs.h"

#include "unheap/engines/learn/Migration.h"
#include "unheap/rewrite/solution/Solution.h"
#include "unheap/support/Error.h"

namespace unheap::verify {
namespace {

const proof::ForeignProof *outdatedIn(const proof::Proof &proof) {
  const auto *foreign = std::get_if<proof::ForeignProof>(&proof.argument);
  return foreign != nullptr && foreign->kind == proof::ForeignProof::FirstInvariants ? foreign : nullptr;
}

/// Returns why it cannot be done.
std::optional<std::string> bringUpToDate(const ir::Program &program, ir::PropertySet properties, proof::Proof &proof) {
  try {
    if (const proof::ForeignProof *outdated = outdatedIn(proof))
      proof.argument = learn::migrate(program, properties, *outdated);
  } catch (const Error &error) {
    if (error.kind() != ErrorKind::Usage)
      throw;
    return std::string("the proof does not fit the program: ") + error.what();
  }
  return std::nullopt;
}

} // namespace

proof::Proof readProof(std::string_view text, const std::string &fileName) {
  proof::Proof proof = proof::parseProof(text, fileName);
  try {
    if (const proof::ForeignProof *outdated = outdatedIn(proof))
      learn::checkFirstFormat(*outdated);
    solution::hornProofIn(proof);
  } catch (const Error &error) {
    throw Error(error.kind(), error.what(), fileName);
  }
  return proof;
}

check::Judgement checkProof(const ir::Program &program, ir::PropertySet properties, proof::Proof &proof) {
  if (std::optional<std::string> misfit = bringUpToDate(program, properties, proof))
    return {.rejection = misfit};
  std::optional<solution::HornProof> horn = solution::hornProofIn(proof);
  return horn ? solution::checkHorn(program, properties, *horn) : check::checkProof(program, properties, proof);
}

check::Conditions conditionsOf(const ir::Program &program, ir::PropertySet properties, proof::Proof proof) {
  if (std::optional<std::string> misfit = bringUpToDate(program, properties, proof))
    return {.misfit = misfit};
  std::optional<solution::HornProof> horn = solution::hornProofIn(proof);
  return horn ? solution::conditionsOf(program, properties, *horn) : check::conditionsOf(program, properties, proof);
}

std::string evidenceOf(const proof::Proof &proof) {
  return std::holds_alternative<proof::ForeignProof>(proof.argument)
             ? "checked solution of the encoded program's Horn clauses, which rests on the encoder as well as the "
               "kernel"
             : check::evidenceOf(proof);
}

} // namespace unheap::verify
