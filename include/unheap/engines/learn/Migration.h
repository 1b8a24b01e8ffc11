#pragma once

#include "unheap/kernel/proof/Proof.h"

// Invariants that were saved in version 1 of the proof format.
namespace unheap::learn {

/// Null for a proof of another kind or version.
const proof::ForeignProof *firstInvariantsIn(const proof::Proof &proof);

/// Throws a usage `Error` if a member is missing or has the wrong type.
void checkFirstFormat(const proof::ForeignProof &stored);

/// The same clauses in the present terms, but still about the optimised lowering.
/// Throws a usage `Error` if they do not fit the memory-level program.
proof::InvariantProof migrate(const ir::Program &program, ir::PropertySet properties,
                              const proof::ForeignProof &stored);

} // namespace unheap::learn
