#include "Library.h"

#include <llvm/ADT/StringSwitch.h>

namespace unheap::frontend {

llvm::StringRef plainName(llvm::StringRef name) {
  name.consume_front("__builtin_");
  return name;
}

std::optional<Intrinsic> intrinsicNamed(llvm::StringRef name) {
  using enum Intrinsic;
  std::optional<Intrinsic> builtIn =
      llvm::StringSwitch<std::optional<Intrinsic>>(name)
          .Cases("__builtin_expect", "__builtin_expect_with_probability", "__builtin_assume_aligned", FirstArgument)
          .Cases("__builtin_assume", "__builtin_prefetch", "__builtin_va_end", Ignored)
          .Case("__builtin_trap", Exit)
          .Case("__builtin_unreachable", Unreachable)
          .Case("__builtin_add_overflow", AddOverflow)
          .Case("__builtin_sub_overflow", SubOverflow)
          .Case("__builtin_mul_overflow", MulOverflow)
          .Case("__builtin_va_start", VaStart)
          .Case("__builtin_va_copy", VaCopy)
          .Default(std::nullopt);
  if (builtIn)
    return builtIn;
  return llvm::StringSwitch<std::optional<Intrinsic>>(plainName(name))
      .Cases("reach_error", "__VERIFIER_error", Error)
      .Cases("assert", "__VERIFIER_assert", "sassert", Assert)
      .Cases("assume", "__VERIFIER_assume", "__CPROVER_assume", "assume_abort_if_not", Assume)
      .StartsWith("__VERIFIER_nondet_", Nondet)
      .StartsWith("nondet_", Nondet)
      .Case("nondet", Nondet)
      .Case("__assert_fail", AssertFail)
      .Cases("abort", "exit", "_exit", "_Exit", "quick_exit", Exit)
      .Case("malloc", Malloc)
      .Case("calloc", Calloc)
      .Case("realloc", Realloc)
      .Case("alloca", Alloca)
      .Case("free", Free)
      .Cases("memcpy", "memmove", Memmove)
      .Case("memset", Memset)
      .Cases("rand", "random", "lrand48", Random)
      .Case("getchar", Getchar)
      .Case("printf", Printf)
      .Cases("fprintf", "dprintf", Fprintf)
      .Case("sprintf", Sprintf)
      .Case("snprintf", Snprintf)
      .Cases("srand", "srandom", "srand48", Ignored)
      .Cases("setjmp", "_setjmp", "sigsetjmp", "__sigsetjmp", "longjmp", "_longjmp", "siglongjmp", Refused)
      .Cases("thrd_create", "fork", "vfork", "clone", "getcontext", "setcontext", "swapcontext", Refused)
      .StartsWith("pthread_", Refused)
      .Case("__unheap_give_up", GiveUp)
      .Case("__unheap_unmodelled", Unmodelled)
      .Case("__unheap_static_block", StaticBlock)
      .Default(std::nullopt);
}

unsigned arityOf(Intrinsic intrinsic) {
  using enum Intrinsic;
  switch (intrinsic) {
  case Assert:
  case Assume:
  case Malloc:
  case Alloca:
  case Free:
  case Printf:
    return 1;
  case Calloc:
  case Realloc:
  case Fprintf:
  case Sprintf:
    return 2;
  case Memmove:
  case Memset:
  case Snprintf:
    return 3;
  default:
    return 0;
  }
}

// Provers must find the invariants of these loops, so they have the plainest form. Their arithmetic is translated with
// no wrap-around and no overflow checks: each operation has to stay in range.
llvm::StringRef librarySource() {
  return R"c(
typedef __SIZE_TYPE__ size_t;
typedef unsigned long long uintmax_t;
void __unheap_give_up(const char *reason);
int __unheap_unmodelled(const char *what);
void *__unheap_static_block(size_t size);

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
void *aligned_alloc(size_t alignment, size_t size) { return malloc(size); }
void *reallocarray(void *block, size_t count, size_t size) {
  return count * size > __SIZE_MAX__ ? 0 : realloc(block, count * size);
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
void *memchr(const void *block, int byte, size_t size) {
  const char *s = block;
  for (size_t i = 0; i < size; i++)
    if (s[i] == (char)byte) return (void *)(s + i);
  return 0;
}

size_t strlen(const char *s) {
  size_t length = 0;
  while (s[length]) length++;
  return length;
}
size_t strnlen(const char *s, size_t limit) {
  size_t length = 0;
  while (length < limit && s[length]) length++;
  return length;
}
char *stpcpy(char *to, const char *from) {
  size_t i = 0;
  while ((to[i] = from[i])) i++;
  return to + i;
}
char *strcpy(char *to, const char *from) {
  stpcpy(to, from);
  return to;
}
char *strncpy(char *to, const char *from, size_t size) {
  size_t length = strnlen(from, size);
  memcpy(to, from, length);
  memset(to + length, 0, size - length);
  return to;
}
char *strcat(char *to, const char *from) {
  stpcpy(to + strlen(to), from);
  return to;
}
char *strncat(char *to, const char *from, size_t limit) {
  char *end = to + strlen(to);
  size_t length = strnlen(from, limit);
  memcpy(end, from, length);
  end[length] = 0;
  return to;
}
char *strdup(const char *s) {
  size_t size = strlen(s) + 1;
  char *copy = malloc(size);
  if (copy) memcpy(copy, s, size);
  return copy;
}
char *strndup(const char *s, size_t limit) {
  size_t length = strnlen(s, limit);
  char *copy = malloc(length + 1);
  if (!copy) return 0;
  memcpy(copy, s, length);
  copy[length] = 0;
  return copy;
}
int strcmp(const char *left, const char *right) {
  for (size_t i = 0;; i++) {
    char a = left[i], b = right[i];
    if (a != b) return (unsigned char)a - (unsigned char)b;
    if (a == 0) return 0;
  }
}
int strncmp(const char *left, const char *right, size_t limit) {
  for (size_t i = 0; i < limit; i++) {
    char a = left[i], b = right[i];
    if (a != b) return (unsigned char)a - (unsigned char)b;
    if (a == 0) break;
  }
  return 0;
}
char *strchr(const char *s, int wanted) {
  for (size_t i = 0;; i++) {
    char c = s[i];
    if (c == (char)wanted) return (char *)s + i;
    if (c == 0) return 0;
  }
}
char *strrchr(const char *s, int wanted) {
  const char *last = 0;
  for (size_t i = 0;; i++) {
    char c = s[i];
    if (c == (char)wanted) last = s + i;
    if (c == 0) return (char *)last;
  }
}
char *strstr(const char *s, const char *part) {
  size_t length = strlen(part);
  for (size_t i = 0;; i++) {
    if (strncmp(s + i, part, length) == 0) return (char *)s + i;
    if (s[i] == 0) return 0;
  }
}
size_t strspn(const char *s, const char *accepted) {
  size_t length = 0;
  while (s[length] && strchr(accepted, s[length])) length++;
  return length;
}
size_t strcspn(const char *s, const char *rejected) {
  size_t length = 0;
  while (!strchr(rejected, s[length])) length++;
  return length;
}
char *strpbrk(const char *s, const char *wanted) {
  s += strcspn(s, wanted);
  return *s ? (char *)s : 0;
}
char *strtok_r(char *s, const char *separators, char **rest) {
  if (!s) s = *rest;
  s += strspn(s, separators);
  char *end = s + strcspn(s, separators);
  *rest = *end ? end + 1 : end;
  if (end == s) return 0;
  if (*end) *end = 0;
  return s;
}
char *strtok(char *s, const char *separators) {
  static char *rest;
  return strtok_r(s, separators, &rest);
}

int isdigit(int c) { return c >= '0' && c <= '9'; }
int islower(int c) { return c >= 'a' && c <= 'z'; }
int isupper(int c) { return c >= 'A' && c <= 'Z'; }
int isalpha(int c) { return islower(c) || isupper(c); }
int isalnum(int c) { return isalpha(c) || isdigit(c); }
int isxdigit(int c) { return isdigit(c) || (c >= 'a' && c <= 'f') || (c >= 'A' && c <= 'F'); }
int isspace(int c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
int isblank(int c) { return c == ' ' || c == '\t'; }
int isprint(int c) { return c >= ' ' && c <= '~'; }
int isgraph(int c) { return c > ' ' && c <= '~'; }
int ispunct(int c) { return isgraph(c) && !isalnum(c); }
int iscntrl(int c) { return (c >= 0 && c < ' ') || c == 127; }
int tolower(int c) { return isupper(c) ? c + 32 : c; }
int toupper(int c) { return islower(c) ? c - 32 : c; }
int strncasecmp(const char *left, const char *right, size_t limit) {
  for (size_t i = 0; i < limit; i++) {
    int a = tolower((unsigned char)left[i]), b = tolower((unsigned char)right[i]);
    if (a != b || a == 0) return a - b;
  }
  return 0;
}
int strcasecmp(const char *left, const char *right) { return strncasecmp(left, right, __SIZE_MAX__); }

static long long parseDecimal(const char *s, uintmax_t largest) {
  size_t i = 0;
  while (isspace(s[i])) i++;
  int isNegative = s[i] == '-';
  if (isNegative || s[i] == '+') i++;
  uintmax_t value = 0;
  for (char c; c = s[i], c >= '0' && c <= '9'; i++) {
    if (value * 10 + (c - '0') > largest + isNegative) __unheap_give_up("the number in a string is out of range");
    value = value * 10 + (c - '0');
  }
  return isNegative && value > 0 ? -(long long)(value - 1) - 1 : (long long)value;
}
int atoi(const char *s) { return parseDecimal(s, __INT_MAX__); }
long atol(const char *s) { return parseDecimal(s, __LONG_MAX__); }
long long atoll(const char *s) { return parseDecimal(s, __LONG_LONG_MAX__); }

long long llabs(long long x) {
  if (x < -__LONG_LONG_MAX__) __unheap_give_up("an absolute value is out of range");
  return x < 0 ? -x : x;
}
long labs(long x) {
  if (x < -__LONG_MAX__) __unheap_give_up("an absolute value is out of range");
  return x < 0 ? -x : x;
}
int abs(int x) {
  if (x < -__INT_MAX__) __unheap_give_up("an absolute value is out of range");
  return x < 0 ? -x : x;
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

int *__errno_location(void) {
  static int number;
  return &number;
}

/* The compiler's __builtin_ functions of these names. */
int __unheap_popcountll(uintmax_t x) {
  int count = 0;
  for (; x; x /= 2) count += x % 2;
  return count;
}
int __unheap_ctzll(uintmax_t x) {
  if (x == 0) __unheap_give_up("the trailing zeros of 0 are undefined");
  int count = 0;
  for (; x % 2 == 0; x /= 2) count++;
  return count;
}
int __unheap_clzll(uintmax_t x) {
  if (x == 0) __unheap_give_up("the leading zeros of 0 are undefined");
  int count = 64;
  for (; x; x /= 2) count--;
  return count;
}
int __unheap_popcount(unsigned x) { return __unheap_popcountll(x); }
int __unheap_popcountl(unsigned long x) { return __unheap_popcountll(x); }
int __unheap_ctz(unsigned x) { return __unheap_ctzll(x); }
int __unheap_ctzl(unsigned long x) { return __unheap_ctzll(x); }
int __unheap_clz(unsigned x) { return __unheap_clzll(x) - 32; }
int __unheap_clzl(unsigned long x) { return __unheap_clzll(x) - (64 - __LONG_WIDTH__); }
unsigned short __unheap_bswap16(unsigned short x) { return x % 256 * 256 + x / 256; }
unsigned __unheap_bswap32(unsigned x) { return __unheap_bswap16(x) * 65536u + __unheap_bswap16(x >> 16); }
uintmax_t __unheap_bswap64(uintmax_t x) { return __unheap_bswap32(x) * 4294967296u + __unheap_bswap32(x >> 32); }

/* Output succeeds, and the program cannot read it back. */
int putchar(int c) { return (unsigned char)c; }
int putc(int c, void *stream) { return (unsigned char)c; }
int fputc(int c, void *stream) { return (unsigned char)c; }
int fflush(void *stream) { return 0; }
int puts(const char *s) { return strlen(s), __unheap_unmodelled("the result of puts"); }
int fputs(const char *s, void *stream) { return strlen(s), __unheap_unmodelled("the result of fputs"); }
void perror(const char *s) { if (s) strlen(s); }
size_t fwrite(const void *block, size_t size, size_t count, void *stream) {
  const char *bytes = block;
  if (size == 0 || count == 0) return 0;
  bytes[0], bytes[size * count - 1];
  return count;
}

/* The pieces of sprintf. Each takes the length so far, writes what fits in `room` bytes, and returns the new length. */
static size_t put(char *to, size_t room, size_t at, char c) {
  if (at + 1 < room) to[at] = c;
  return at + 1;
}
static size_t pad(char *to, size_t room, size_t at, char c, long long count) {
  for (; count > 0; count--) at = put(to, room, at, c);
  return at;
}
size_t __unheap_put_bytes(char *to, size_t room, size_t at, const char *bytes, size_t length) {
  if (at + 1 < room) memcpy(to + at, bytes, at + length < room ? length : room - 1 - at);
  return at + length;
}
size_t __unheap_put_padding(char *to, size_t room, size_t at, int width, size_t length) {
  return pad(to, room, at, ' ', (long long)width - (long long)length);
}
size_t __unheap_put_char(char *to, size_t room, size_t at, char c) { return put(to, room, at, c); }
/* A negative width pads on the right, and a negative precision is none. */
size_t __unheap_put_number(char *to, size_t room, size_t at, uintmax_t value, int base, char ten, char sign, int width,
                           int precision, int padsWithZeros) {
  int digits = 0;
  for (uintmax_t rest = value; rest > 0; rest = base == 10 ? rest / 10 : base == 16 ? rest / 16 : rest / 8) digits++;
  int length = (precision < 0 ? (digits > 0 ? digits : 1) : (digits > precision ? digits : precision)) + (sign != 0);
  if (padsWithZeros && precision < 0 && width > length) length = width;
  at = pad(to, room, at, ' ', width - length);
  if (sign) at = put(to, room, at, sign);
  at = pad(to, room, at, '0', length - digits - (sign != 0));
  for (int i = digits - 1; i >= 0; i--) {
    int digit = base == 10 ? value % 10 : base == 16 ? value % 16 : value % 8;
    put(to, room, at + i, digit < 10 ? '0' + digit : ten + (digit - 10));
    value = base == 10 ? value / 10 : base == 16 ? value / 16 : value / 8;
  }
  return pad(to, room, at + digits, ' ', -width - length);
}
void __unheap_put_end(char *to, size_t room, size_t at) {
  if (room > 0) to[at < room ? at : room - 1] = 0;
}
size_t __unheap_plain_format(const char *format) {
  size_t length = 0;
  for (char c; (c = format[length]); length++)
    if (c == '%') __unheap_give_up("a format with conversions is not a string literal");
  return length;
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
)c";
}

} // namespace unheap::frontend
