// Accesses at addresses that no allocation has returned.
#pragma once

#include "Objects.h"

namespace unheap::encode {

/// The reads and writes whose address may be invalid. There are none in a program that checks valid-deref, because an
/// assertion stands before each of its accesses.
StatementSet doubtfulAccesses(const ir::Program &program);

/// Replaces `p <= cnt_alloc` by true where it holds by construction. A solver could show it only from the heap.
void dropCounterChecks(ir::Program &program);

/// Asserts `valid(p)` before each doubtful access, and returns whether there was one.
bool assertValidAccesses(ir::Program &program);

/// Follows each doubtful read by code that makes its results arbitrary if the address was invalid. What the read itself
/// gives there no longer matters, so one fixed `defObj` will do, and a second read may reuse the first.
void spellOutInvalidReads(Declarations &declarations);

} // namespace unheap::encode
