#pragma once

#include <functional>

namespace unheap {

/// Runs `work` on a stack of 1 GiB, or less under a limit on the address space, and passes on what it throws. Only the
/// pages that it touches take memory. It starts no thread, so `work` may fork, and its children inherit the stack.
void runOnBigStack(const std::function<void()> &work);

} // namespace unheap
