#include "show.h"
#include <limits.h>
#include <stdbool.h>
#include <stddef.h>

enum colour { red = -1, green = 7, blue };
static const long long samples[] = {0, 1, -1, 7, -128, 255, 40000, -40000, INT_MAX, INT_MIN, LLONG_MAX, LLONG_MIN};
#define COUNT (sizeof samples / sizeof *samples)

#define UNSIGNED_OPERATIONS(T)                                                                                         \
  {                                                                                                                    \
    T a = x, b = y;                                                                                                    \
    SHOW(a + b), SHOW(a - b), SHOW(a * b), SHOW(-a), SHOW(~a), SHOW(a & b), SHOW(a | b), SHOW(a ^ b);                  \
    SHOW(a << (b & 31)), SHOW(a >> (b & 31)), SHOW(a < b), SHOW(a >= (int)y), SHOW(b ? a / b : 0), SHOW(b ? a % b : 0); \
  }
#define NARROW_OPERATIONS(T)                                                                                           \
  {                                                                                                                    \
    T a = x, b = y;                                                                                                    \
    SHOW(a), SHOW(~a), SHOW(-a), SHOW(a - b), SHOW(a >> 1), SHOW(a & b), SHOW(b ? a / b : 0), SHOW(b ? a % b : 0);     \
    SHOW(a += b), SHOW(a++), SHOW(--a), SHOW(a ^= y), SHOW(a >>= 2), SHOW(a *= 3), SHOW(a /= 2u);                      \
  }

int main(void) {
  for (size_t i = 0; i < COUNT; i++)
    for (size_t j = 0; j < COUNT; j++) {
      long long x = samples[i], y = samples[j];
      UNSIGNED_OPERATIONS(unsigned)
      UNSIGNED_OPERATIONS(unsigned long)
      UNSIGNED_OPERATIONS(unsigned long long)
      NARROW_OPERATIONS(signed char)
      NARROW_OPERATIONS(unsigned char)
      NARROW_OPERATIONS(short)
      NARROW_OPERATIONS(unsigned short)
      NARROW_OPERATIONS(bool)
      SHOW(x >> (y & 63)), SHOW(x & y), SHOW(x | -8), SHOW(x & 15), SHOW(~x), SHOW((int)x), SHOW((long)x);
      int narrow;
      unsigned long long wide;
      SHOW(__builtin_add_overflow(x, y, &narrow)), SHOW(narrow);
      SHOW(__builtin_mul_overflow((unsigned long long)x, (unsigned long long)y, &wide)), SHOW(wide);
    }
  enum colour c = blue;
  SHOW(c), SHOW(c > red), SHOW('\377'), SHOW(L'a'), SHOW(sizeof(long)), SHOW(_Alignof(long long)), SHOW(-1 < 1u);
  SHOW(_Generic(c + 1L, long: 1, default: 2)), SHOW(__builtin_expect(c, 0)), SHOW(__builtin_popcount(c + 3));
  SHOW(__builtin_clz(c)), SHOW(__builtin_ctzl(c)), SHOW(__builtin_bswap32(c + 0x1200)), SHOW(__builtin_bswap64(c));

  union {
    double real;
    long long bits;
  } number = {1.0 / 3};
  double copy = -number.real, zero = 0;
  number.real = copy;
  SHOW(number.bits), SHOW(!copy), SHOW(!-zero), SHOW((int)(2.5 * 3)), SHOW(0.1f < 0.2);
}
