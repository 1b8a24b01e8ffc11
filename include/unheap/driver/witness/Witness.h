#pragma once

#include "unheap/driver/evidence/Counterexample.h"
#include "unheap/kernel/proof/Proof.h"
#include "unheap/task/Specification.h"

namespace unheap::witness {

struct WitnessRequest {
  /// `.graphml` selects GraphML, and any other name format 2.0.
  std::string path;
  std::vector<std::string> inputFiles;
  task::Specification specification;
  std::string producerVersion;
};

struct Witness {
  /// Where to write it. Format 2.0 cannot express a leak, so then `NAME.yml` becomes `NAME.graphml`.
  std::string path;
  std::string text;
  /// For standard error: a change of format, or something that the witness leaves to the validator.
  std::vector<std::string> warnings;
};

/// Every path at which a witness requested at `path` may be written, for `checkOutputs`.
std::vector<std::string> possiblePaths(const std::string &path, ir::PropertySet properties);

/// An SV-COMP violation witness. It reads the input files, to hash them and to find the violating statement.
Witness makeWitness(const ir::Program &program, const evidence::Counterexample &counterexample,
                    const WitnessRequest &request);

/// A correctness witness, from a proof that has been checked. It has the clauses that C can express.
Witness makeWitness(const ir::Program &program, const proof::Proof &proof, const WitnessRequest &request);

} // namespace unheap::witness
