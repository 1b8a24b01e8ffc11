// Accesses at addresses that no allocation has returned.
#pragma once

#include "Objects.h"

namespace unheap::encode {

/// The reads and writes whose address may be invalid. There are none in a program that checks valid-deref, or that for
/// another reason does not list "memory safety" among its assumptions. So wherever RWf is silent after an invalid read,
/// its result lists that assumption.
StatementSet doubtfulAccesses(const ir::Program &program);

/// Replaces `p <= cnt_alloc` by true where it holds by construction. A solver could show it only from the heap.
void dropCounterChecks(ir::Program &program);

/// Asserts `valid(p)` before each doubtful access, and returns whether there was one.
bool assertValidAccesses(ir::Program &program);

/// Follows each doubtful read by code that makes its results arbitrary if the address was invalid. What the read itself
/// gives there no longer matters, so one fixed `defObj` will do, and a second read may reuse the first.
void spellOutInvalidReads(Declarations &declarations);

} // namespace unheap::encode
