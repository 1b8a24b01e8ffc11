#pragma once

#include "unheap/kernel/check/Checker.h"

// Proofs of every kind and version: the kernel's own, those that must first be migrated, and Horn proofs.
namespace unheap::verify {

/// Throws a usage `Error` that names `fileName` when the text is no proof.
proof::Proof readProof(std::string_view text, const std::string &fileName);

/// Each takes a memory-level program, and first brings the proof to the present version.
check::Judgement checkProof(const ir::Program &program, ir::PropertySet properties, proof::Proof &proof);
check::Conditions conditionsOf(const ir::Program &program, ir::PropertySet properties, proof::Proof proof);

/// What an accepted proof rests on, for the verdict.
std::string evidenceOf(const proof::Proof &proof);
/// The invariants of an accepted proof, for `--show-invariants`.
std::string showInvariants(const ir::Program &program, const proof::Proof &proof);

} // namespace unheap::verify
