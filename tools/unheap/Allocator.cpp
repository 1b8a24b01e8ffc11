#include "Allocator.h"

#include <cstdlib>
#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>

namespace unheap::tool {

#ifdef __GLIBC__
namespace {

bool hasNoLimit(int resource) {
  rlimit limit{};
  return getrlimit(resource, &limit) == 0 && limit.rlim_cur == RLIM_INFINITY;
}

/// Each pass walks the whole program, and misses the TLB all the way unless the heap is on huge pages. So the heap
/// grows once and is never trimmed. A page costs nothing until it is used.
void growHeapOnHugePages() {
  constexpr std::size_t hugePageBytes = std::size_t{2} << 20, heapBytes = 128 * hugePageBytes;
  if (mallopt(M_MMAP_MAX, 0) == 0 || mallopt(M_TRIM_THRESHOLD, -1) == 0)
    return;
  if (void *heap = std::aligned_alloc(hugePageBytes, heapBytes)) {
    madvise(heap, heapBytes, MADV_HUGEPAGE);
    std::free(heap);
  }
}

} // namespace

void tuneAllocatorForRewriting() {
  // Fast bins put off the merging of freed blocks until those have left the cache.
  mallopt(M_MXFAST, 0);
  // Unused pages do count towards these limits.
  if (hasNoLimit(RLIMIT_AS) && hasNoLimit(RLIMIT_DATA))
    growHeapOnHugePages();
}
#else
void tuneAllocatorForRewriting() {}
#endif

} // namespace unheap::tool
