#include "show.h"
#include <errno.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static long long bitsOf(double x) {
  long long bits = 1;
  if (x == x) memcpy(&bits, &x, sizeof bits);
  return bits;
}
#define SHOW_FLOAT(x) SHOW(bitsOf(x))
#define SHOW_LONG(x) SHOW_FLOAT((double)(x)), SHOW_FLOAT((double)((x) - (long double)(double)(x)))
#define SHOW_WIDE(x) SHOW((unsigned __int128)(x) >> 64), SHOW((unsigned long long)(x))
#define COUNT(array) (sizeof array / sizeof *array)

static double doubles[] = {0, -0.0, 1, -1.5, 0.1, 2.5, 1e-310, DBL_MAX, 123456789.987, -3e9, INFINITY, NAN};

static void arithmetic(double a, double b) {
  SHOW_FLOAT(a + b), SHOW_FLOAT(a - b), SHOW_FLOAT(a * b), SHOW_FLOAT(a / b), SHOW_FLOAT(fmod(a, b));
  SHOW((a < b) + 2 * (a <= b) + 4 * (a == b) + 8 * (a != b) + 16 * (a > b) + 32 * (a >= b) + 64 * isunordered(a, b));
  float x = a, y = b;
  x *= y, y++;
  SHOW_FLOAT(x), SHOW_FLOAT(y);
  if (a != b) SHOW_FLOAT(fmin(a, b)), SHOW_FLOAT(fmax(a, b));
  long double p = a, q = b;
  SHOW_LONG(p / q), SHOW_LONG(p * q + 1), SHOW((p < q) + 2 * (p == q) + 4 * (p >= q) + 8 * !p);
}

static void functions(double a) {
  SHOW_FLOAT(sqrt(a)), SHOW_FLOAT(floor(a)), SHOW_FLOAT(ceil(a)), SHOW_FLOAT(round(a)), SHOW_FLOAT(rint(a));
  SHOW_FLOAT(trunc(a)), SHOW_FLOAT(fabs(a)), SHOW_FLOAT(copysign(2, a == a ? a : 1)), SHOW_FLOAT(ldexp(a, -1030));
  SHOW(!!isnan(a) + 2 * !!isinf(a) + 4 * !!isfinite(a) + 8 * !!isnormal(a)), SHOW(fpclassify(a));
  int exponent;
  double whole;
  SHOW_FLOAT(frexp(a, &exponent)), SHOW(exponent), SHOW_FLOAT(modf(a, &whole)), SHOW_FLOAT(whole);
  if (fabs(a) < 1e15) SHOW((long long)a), SHOW((long long)(long double)a), SHOW(llround(a));
  if (a > -1 && a < 256) SHOW((unsigned char)a);
}

static void texts(void) {
  static const char *numbers[] = {"1", " -0.1x", "1e308", "1e309", "4.9e-324", "0x1.8p3", ".5e", "1e+", "inf", "-Infinity!",
                                  "abc", "0x", "123456789012345678901234567890", "0.000001234567890123456789012", "+.e1"};
  for (unsigned i = 0; i < COUNT(numbers); i++) {
    char *end;
    errno = 0;
    SHOW_FLOAT(strtod(numbers[i], &end)), SHOW(end - numbers[i]), SHOW(errno), SHOW_FLOAT(strtof(numbers[i], 0));
  }
  static const char *formats[] = {"%f", "%g", "%1.17g", "%e", "%+08.2f", "%-10.0f|", "%#g", "%a", "%015a", "% G"};
  for (unsigned i = 0; i < COUNT(formats); i++)
    for (unsigned k = 0; k + 1 < COUNT(doubles); k += 1 + (k == 6)) {
      char text[400];
      SHOW(snprintf(text, sizeof text, formats[i], doubles[k]));
      SHOW_TEXT(text);
    }
}

#ifdef __SIZEOF_INT128__
static void wideIntegers(void) {
  __int128 values[] = {0, 1, -7, (__int128)1 << 64, -((__int128)0x123456789abcdef << 40) - 5, 0xffffffffffffffff};
  for (unsigned i = 0; i < COUNT(values); i++) {
    __int128 a = values[i];
    unsigned __int128 u = a;
    SHOW_WIDE(-a), SHOW_WIDE(~a), SHOW_WIDE(a >> 3), SHOW_WIDE(a >> 70), SHOW_WIDE(u >> 70), SHOW_WIDE(u << 65), SHOW(!a);
    SHOW_FLOAT((double)a), SHOW_FLOAT((float)u), SHOW_LONG((long double)a), SHOW_WIDE((__int128)((double)a * 3)), SHOW((int)a);
    for (unsigned k = 0; k < COUNT(values); k++) {
      __int128 b = values[k];
      SHOW_WIDE(a + b), SHOW_WIDE(a - b), SHOW_WIDE(u * b), SHOW_WIDE((a & b) ^ (a | 5)), SHOW((a < b) + 2 * (u < b) + 4 * (a == b));
      if (b) SHOW_WIDE(a / b), SHOW_WIDE(a % b), SHOW_WIDE(u / b);
    }
    a *= -3, a++, a -= 2;
    SHOW_WIDE(a);
  }
}
#endif

int main(void) {
  for (unsigned i = 0; i < COUNT(doubles); i++) {
    functions(doubles[i]);
    for (unsigned k = 0; k < COUNT(doubles); k++) arithmetic(doubles[i], doubles[k]);
  }
  unsigned long long large = 0xfffffffffffffbff;
  int whole = 7;
  whole *= 1.5, whole += 2.5L;
  SHOW_FLOAT(large), SHOW_FLOAT((float)large), SHOW_LONG((long double)large), SHOW(whole);
  texts();
#ifdef __SIZEOF_INT128__
  wideIntegers();
#endif
}
