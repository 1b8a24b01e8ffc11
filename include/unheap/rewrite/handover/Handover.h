#pragma once

#include "unheap/kernel/check/Conditions.h"
#include "unheap/rewrite/emit/Emit.h"

// Writes the conditions of a proof for another tool, which can then give a second opinion on it.
namespace unheap::handover {

/// An SMT-LIB script. The proof holds if each of its queries is `unsat`.
std::string toSmtLib(const check::Conditions &conditions);

/// A C program without loops or a heap, which is safe if the proof holds. Throws an `Error` for what the target cannot
/// express.
emit::Output toC(const check::Conditions &conditions, emit::Target target);

} // namespace unheap::handover
