#pragma once

#include "unheap/kernel/check/Checker.h"

// Proofs of every kind and version: the kernel's own, those of version 1, and Horn proofs.
namespace unheap::verify {

/// Throws a usage `Error` that names `fileName` when the text is no proof.
proof::Proof readProof(std::string_view text, const std::string &fileName);

struct Judgement : check::Judgement {
  /// What the proof is and what it rests on, for the verdict.
  std::string evidence;
};

/// Each takes a memory-level program.
Judgement checkProof(const ir::Program &program, ir::PropertySet properties, const proof::Proof &proof);
check::Conditions conditionsOf(const ir::Program &program, ir::PropertySet properties, const proof::Proof &proof);

/// The invariants of an accepted proof, for `--show-invariants`.
std::string showInvariants(const ir::Program &program, const proof::Proof &proof);

} // namespace unheap::verify
