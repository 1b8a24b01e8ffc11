/* What all models of the C library share. The files of this folder are read as one, in the order of Library.cpp.
 *
 * Provers must find the invariants of these loops, so they have the plainest form. Their arithmetic is translated with
 * no wrap-around and no overflow checks: each operation has to stay in range.
 *
 * Where the standards leave a result open, NAME returns the usual one, and __unheap_open_NAME any that is allowed. */
typedef __SIZE_TYPE__ size_t;
typedef unsigned long long uintmax_t;
#define EOF (-1)
#define ENOMEM 12

void __unheap_give_up(const char *reason);
/* Violates no-overflow, or gives up when that is not checked. */
void __unheap_overflow(const char *reason);
/* These three violate valid-deref where the standards forbid a call. */
void __unheap_require(const char *fault, _Bool holds);
void __unheap_require_apart(const void *to, size_t written, const void *from, size_t read);
void __unheap_require_stream(const void *stream);
/* Any value. With 0, what usually happens does; with another, the event that is named. */
int __unheap_unspecified(const char *event);
size_t __unheap_unspecified_size(const char *event);
int __unheap_reads_errno(void);
void *__unheap_static_block(size_t size);

int *__errno_location(void) {
  static int number;
  return &number;
}

/* A failure sets errno to some positive number, and so may a success. */
static void mayChangeErrno(_Bool fails, int usual) {
  if (!__unheap_reads_errno()) return;
  int number = __unheap_unspecified("errno gets an unusual value");
  if (number > 0 || fails) *__errno_location() = number > 0 ? number : usual;
}

/* Any number with the sign of a comparison's result. */
static int withSignOf(int order) {
  unsigned excess = __unheap_unspecified("a comparison returns another number of the same sign");
  return order < 0 ? -1 - (int)(excess % (__INT_MAX__ + 1u)) : order > 0 ? 1 + (int)(excess % __INT_MAX__) : 0;
}
