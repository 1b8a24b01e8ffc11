/* What all models of the C library share. The files of this folder are read as one, in the order of Library.cpp.
 *
 * Provers must find the invariants of these loops, so they have the plainest form. Their arithmetic is translated with
 * no wrap-around and no overflow checks: each operation has to stay in range.
 *
 * Where the standards leave a result open, NAME returns the usual one, and __unheap_open_NAME any that is allowed. */
typedef __SIZE_TYPE__ size_t;
typedef __PTRDIFF_TYPE__ ssize_t;
typedef unsigned long long uintmax_t;
typedef __builtin_va_list va_list;
#define EOF (-1)
enum { ENOENT = 2, EIO = 5, EBADF = 9, ENOMEM = 12, EBUSY = 16, EINVAL = 22, EDOM = 33, ERANGE = 34 };

void __unheap_give_up(const char *reason);
/* Violates no-overflow, or gives up when that is not checked. */
void __unheap_overflow(const char *reason);
/* These two violate valid-deref where the standards forbid a call. */
void __unheap_require(const char *fault, _Bool holds);
void __unheap_require_apart(const void *to, size_t written, const void *from, size_t read);
/* Any value. With 0, what usually happens does; with another, the event that is named. */
int __unheap_unspecified(const char *event);
size_t __unheap_unspecified_size(const char *event);
uintmax_t __unheap_unspecified_word(const char *event);
/* Any value, which comes from outside the program. A harness gives the same ones, in the same order, by their source. */
int __unheap_input(const char *source);
long __unheap_input_long(const char *source);
size_t __unheap_input_size(const char *source);
/* Any value, on which no counterexample may rest. */
uintmax_t __unheap_unmodelled(const char *what);
void __unheap_assume(_Bool holds);
/* The verdict of a program that can call the function lists this. */
void __unheap_list_assumption(const char *text);

/* Constants. `names` has functions, between spaces, of which the program's own code may mention one. */
int __unheap_program_uses(const char *names);
int __unheap_reads_errno(void);
int __unheap_allocation_may_fail(void);
int __unheap_externals_are_pure(void);

/* Blocks off the heap: of zeros, and of bytes from outside the program. The first argument names them. */
void *__unheap_zeroed_block(const char *name, size_t size, size_t alignment);
void *__unheap_input_block(const char *source, size_t size, size_t alignment);
void *__unheap_aligned_malloc(size_t size, size_t alignment);
void __unheap_release(void *block);
void __unheap_protect(void *block);
size_t __unheap_size_of_block(const void *pointer);
ssize_t __unheap_offset_in_block(const void *pointer);

/* An `ir::Primitive`, by its name. The types of the operands and of the result give the formats. */
#define PRIMITIVES(type, suffix)                                                                                       \
  type __unheap_compute_##suffix(const char *, type, type);                                                            \
  type __unheap_compute_rounded_##suffix(const char *, type, int);                                                     \
  type __unheap_compute_converted_##suffix(const char *, ...);
PRIMITIVES(float, f)
PRIMITIVES(double, d)
PRIMITIVES(long double, l)
long long __unheap_compute_integer(const char *primitive, ...);

/* The run goes on, but is no counterexample. */
static void doubt(void) {
  if (__unheap_unmodelled("what a stream or a file holds, or the failure of a standard stream") == 0) __unheap_assume(0);
}

int *__errno_location(void) {
  static int number;
  return &number;
}

static void setErrno(int number) {
  if (__unheap_reads_errno()) *__errno_location() = number;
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
