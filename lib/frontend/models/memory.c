/* A call of one of these is an intrinsic, here as anywhere. */
void *malloc(size_t size) { return malloc(size); }
void *calloc(size_t count, size_t size) { return calloc(count, size); }
void *realloc(void *block, size_t size) { return realloc(block, size); }
void free(void *block) { free(block); }
void *memcpy(void *to, const void *from, size_t size) { return memcpy(to, from, size); }
void *memmove(void *to, const void *from, size_t size) { return memmove(to, from, size); }
void *memset(void *to, int byte, size_t size) { return memset(to, byte, size); }
void exit(int status) { exit(status); }
void abort(void) { abort(); }

void bzero(void *to, size_t size) { memset(to, 0, size); }
void explicit_bzero(void *to, size_t size) { memset(to, 0, size); }

void __unheap_allocated(_Bool fails) {
  if (!__unheap_reads_errno()) return;
  if (fails) *__errno_location() = ENOMEM;
  else mayChangeErrno(0, 0);
}
void *aligned_alloc(size_t alignment, size_t size) {
  if (alignment > 0 && (alignment & (alignment - 1)) == 0) return __unheap_aligned_malloc(size, alignment);
  mayChangeErrno(1, EINVAL);
  return 0;
}
void *memalign(size_t alignment, size_t size) { return aligned_alloc(alignment, size); }
int posix_memalign(void **result, size_t alignment, size_t size) {
  if (alignment < sizeof(void *) || (alignment & (alignment - 1)) != 0) return EINVAL;
  void *block = __unheap_aligned_malloc(size, alignment);
  if (!block) return ENOMEM;
  *result = block;
  return 0;
}
void *reallocarray(void *block, size_t count, size_t size) {
  size_t bytes;
  if (!__builtin_mul_overflow(count, size, &bytes)) return realloc(block, bytes);
  __unheap_allocated(1);
  return 0;
}

int memcmp(const void *left, const void *right, size_t size) {
  const unsigned char *a = left, *b = right;
  if (size == 0) return 0;
  a[size - 1], b[size - 1]; /* All bytes must be readable, wherever the first difference is. */
  for (size_t i = 0; i < size; i++) {
    int difference = a[i] - b[i];
    if (difference != 0) return difference;
  }
  return 0;
}
int __unheap_open_memcmp(const void *left, const void *right, size_t size) {
  return withSignOf(memcmp(left, right, size));
}
int bcmp(const void *left, const void *right, size_t size) { return memcmp(left, right, size); }
void bcopy(const void *from, void *to, size_t size) { memmove(to, from, size); }
void *mempcpy(void *to, const void *from, size_t size) { return (char *)memcpy(to, from, size) + size; }

void *memrchr(const void *block, int byte, size_t size) {
  const char *s = block;
  for (size_t i = size; i > 0; i--)
    if (s[i - 1] == (char)byte) return (void *)(s + i - 1);
  return 0;
}

void *memmem(const void *block, size_t size, const void *part, size_t length) {
  for (size_t i = 0; i + length <= size; i++)
    if (memcmp((const char *)block + i, part, length) == 0) return (char *)block + i;
  return 0;
}

void *memchr(const void *block, int byte, size_t size) {
  const char *s = block;
  for (size_t i = 0; i < size; i++)
    if (s[i] == (char)byte) return (void *)(s + i);
  return 0;
}

void *bsearch(const void *key, const void *items, size_t count, size_t size, int compare(const void *, const void *)) {
  for (size_t low = 0, high = count; low < high;) {
    size_t middle = (low + high) / 2;
    char *item = (char *)items + middle * size;
    int order = compare(key, item);
    if (order == 0) return item;
    if (order < 0) high = middle;
    else low = middle + 1;
  }
  return 0;
}
void *__unheap_open_bsearch(const void *key, const void *items, size_t count, size_t size,
                            int compare(const void *, const void *)) {
  void *found = bsearch(key, items, count, size, compare);
  size_t other = __unheap_unspecified_size("bsearch may find another of several equal items");
  if (!found || other == 0 || other > count) return found;
  char *item = (char *)items + (other - 1) * size;
  return compare(key, item) == 0 ? item : found;
}

/* A Shell sort. Its last pass leaves equal items in any order, and another sort may compare any two items. */
void qsort(void *items, size_t count, size_t size, int compare(const void *, const void *)) {
  if (count == 0 || size == 0) return;
  char *bytes = items, *spare = __builtin_alloca(size);
  bytes[0], bytes[count * size - 1];
  size_t gap = 1, one = __unheap_unspecified_size("qsort compares other items");
  if (count > 1 && one > 0 && one <= count) {
    size_t other = __unheap_unspecified_size("qsort compares other items");
    if (other < count) compare(bytes + (one - 1) * size, bytes + other * size);
  }
  while (gap < count / 9) gap = 3 * gap + 1;
  for (; gap > 0; gap /= 3)
    for (size_t next = gap; next < count; next++)
      for (size_t i = next; i >= gap; i -= gap) {
        char *left = bytes + (i - gap) * size, *right = bytes + i * size;
        int order = compare(left, right);
        if (order < 0 || (order == 0 && (gap > 1 || !__unheap_unspecified("qsort swaps equal items")))) break;
        memmove(spare, left, size);
        memmove(left, right, size);
        memmove(right, spare, size);
      }
}

enum { PAGE_SIZE = 4096, PROT_WRITE = 2, MAP_SHARED_OR_PRIVATE = 3, MAP_FIXED = 16, MAP_ANONYMOUS = 32 };
static void requireOpen(int descriptor);

void *mmap(void *hint, size_t length, int protection, int flags, int descriptor, long offset) {
  if ((flags & MAP_FIXED) || protection == 0) __unheap_give_up("a mapping is fixed, or cannot be read");
  _Bool isOfFile = !(flags & MAP_ANONYMOUS);
  if (isOfFile) requireOpen(descriptor);
  if (!(flags & MAP_SHARED_OR_PRIVATE)) return setErrno(EINVAL), (void *)-1;
  __unheap_list_assumption("a file is mapped only once, and nothing else changes it meanwhile");
  if (length == 0 || length > __PTRDIFF_MAX__ || ((isOfFile || __unheap_allocation_may_fail()) && __unheap_input("mmap")))
    return mayChangeErrno(1, ENOMEM), (void *)-1;
  size_t size = (length + PAGE_SIZE - 1) / PAGE_SIZE * PAGE_SIZE;
  void *block = isOfFile ? __unheap_input_block("mapping", size, PAGE_SIZE) : __unheap_zeroed_block("mapping", size, PAGE_SIZE);
  if (!(protection & PROT_WRITE)) __unheap_protect(block);
  return block;
}
void *mmap64(void *hint, size_t length, int protection, int flags, int descriptor, long long offset) {
  return mmap(hint, length, protection, flags, descriptor, 0);
}

int munmap(void *block, size_t length) {
  if (length == 0 || __unheap_offset_in_block(block) != 0 ||
      (length + PAGE_SIZE - 1) / PAGE_SIZE * PAGE_SIZE != __unheap_size_of_block(block))
    __unheap_give_up("munmap is not given one whole mapping");
  __unheap_release(block);
  return 0;
}
int getpagesize(void) { return PAGE_SIZE; }
