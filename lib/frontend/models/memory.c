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
  if (alignment > 0 && (alignment & (alignment - 1)) == 0) return __builtin_malloc(size);
  mayChangeErrno(1, 22);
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

/* The arguments of main: strings of any length and contents, then a null pointer. */
char **__unheap_arguments(int count) {
  char **arguments = __unheap_static_block((count + 1) * sizeof(char *));
  for (int i = 0; i < count; i++) {
    unsigned length;
    char *argument = __unheap_static_block(length + 1);
    argument[length] = 0;
    arguments[i] = argument;
  }
  arguments[count] = 0;
  return arguments;
}
