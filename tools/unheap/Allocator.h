#pragma once

namespace unheap::tool {

/// Suits glibc's allocator to a process that builds and frees small blocks by the million, and then exits. It changes
/// only speed, and does nothing under another allocator.
void tuneAllocatorForRewriting();

} // namespace unheap::tool
