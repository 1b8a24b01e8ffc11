/* The part of <math.h> whose results IEEE 754 fixes, and numbers from text. */

unsigned __unheap_bits_of_f(float);
uintmax_t __unheap_bits_of_d(double);
int __unheap_signbit_f(float x) { return __unheap_bits_of_f(x) >> 31; }
int __unheap_signbit_d(double x) { return __unheap_bits_of_d(x) >> 63; }
int __unheap_signbit_l(long double x) { return (union extended){x}.exponent >> 15; }

/* `kind` ends the names of the compiler's generic functions, and `suffix` those of the library's. */
#define MATH(type, kind, suffix, smallestNormal)                                                                       \
  type fabs##suffix(type x) { return __unheap_signbit_##kind(x) ? -x : x; }                                            \
  type copysign##suffix(type x, type y) { return __unheap_signbit_##kind(x) == __unheap_signbit_##kind(y) ? x : -x; }  \
  int __unheap_isnan_##kind(type x) { return x != x; }                                                                 \
  int __unheap_isinf_##kind(type x) { return fabs##suffix(x) == __builtin_inf##suffix(); }                             \
  int __unheap_isinf_sign_##kind(type x) { return !__unheap_isinf_##kind(x) ? 0 : x < 0 ? -1 : 1; }                    \
  int __unheap_isfinite_##kind(type x) { return fabs##suffix(x) < __builtin_inf##suffix(); }                           \
  int __unheap_isnormal_##kind(type x) { return __unheap_isfinite_##kind(x) && fabs##suffix(x) >= smallestNormal; }    \
  int __unheap_fpclassify_##kind(int nan, int infinite, int normal, int subnormal, int zero, type x) {                 \
    return x != x ? nan : __unheap_isinf_##kind(x) ? infinite : __unheap_isnormal_##kind(x) ? normal : x != 0 ? subnormal : zero; \
  }                                                                                                                    \
  int __unheap_isgreater_##kind(type x, type y) { return x > y; }                                                      \
  int __unheap_isgreaterequal_##kind(type x, type y) { return x >= y; }                                                \
  int __unheap_isless_##kind(type x, type y) { return x < y; }                                                         \
  int __unheap_islessequal_##kind(type x, type y) { return x <= y; }                                                   \
  int __unheap_islessgreater_##kind(type x, type y) { return x < y || x > y; }                                         \
  int __unheap_isunordered_##kind(type x, type y) { return x != x || y != y; }                                         \
  int __unheap_signbit##suffix(type x) { return __unheap_signbit_##kind(x); }                                          \
  int isnan##suffix(type x) { return x != x; }                                                                         \
  int isinf##suffix(type x) { return __unheap_isinf_sign_##kind(x); }                                                  \
  int finite##suffix(type x) { return __unheap_isfinite_##kind(x); }                                                   \
  static type eitherZero##kind(type x, type y) {                                                                       \
    return __unheap_signbit_##kind(x) != __unheap_signbit_##kind(y) && __unheap_unspecified("of two zeros, the other is taken") ? x : y; \
  }                                                                                                                    \
  type fmin##suffix(type x, type y) { return x < y || y != y ? x : x == y ? eitherZero##kind(x, y) : y; }              \
  type fmax##suffix(type x, type y) { return x > y || y != y ? x : x == y ? eitherZero##kind(x, y) : y; }              \
  type rint##suffix(type x) { return __unheap_compute_rounded_##kind("round", x, 0); }                                 \
  type nearbyint##suffix(type x) { return rint##suffix(x); }                                                           \
  type floor##suffix(type x) { return __unheap_compute_rounded_##kind("round", x, 1); }                                \
  type ceil##suffix(type x) { return __unheap_compute_rounded_##kind("round", x, 2); }                                 \
  type trunc##suffix(type x) { return __unheap_compute_rounded_##kind("round", x, 3); }                                \
  type round##suffix(type x) { return __unheap_compute_rounded_##kind("round", x, 4); }                                \
  long lrint##suffix(type x) { return rint##suffix(x); }                                                               \
  long lround##suffix(type x) { return round##suffix(x); }                                                             \
  long long llrint##suffix(type x) { return rint##suffix(x); }                                                         \
  long long llround##suffix(type x) { return round##suffix(x); }                                                       \
  type fmod##suffix(type x, type y) {                                                                                  \
    if (y == 0 || __unheap_isinf_##kind(x)) setErrno(EDOM);                                                            \
    return __unheap_compute_##kind("remainder", x, y);                                                                 \
  }                                                                                                                    \
  type modf##suffix(type x, type *whole) {                                                                             \
    *whole = trunc##suffix(x);                                                                                         \
    return copysign##suffix(__unheap_isinf_##kind(x) ? 0 : x - *whole, x);                                             \
  }
MATH(float, f, f, __FLT_MIN__)
MATH(double, d, , __DBL_MIN__)
MATH(long double, l, l, __LDBL_MIN__)

double sqrt(double x) { return x < 0 ? setErrno(EDOM) : (void)0, __unheap_compute_d("sqrt", x, 0); }
float sqrtf(float x) { return x < 0 ? setErrno(EDOM) : (void)0, __unheap_compute_f("sqrt", x, 0); }

/* A long double holds the product exactly, so it is rounded once. */
double ldexp(double x, int exponent) {
  union extended power = {.fraction = 1ULL << 63, .exponent = 16383 + (exponent < -4000 ? -4000 : exponent > 4000 ? 4000 : exponent)};
  double result = x * power.number;
  if (__unheap_isfinite_d(x) && x != 0 && (result == 0 || __unheap_isinf_d(result))) setErrno(ERANGE);
  return result;
}
float ldexpf(float x, int exponent) {
  float result = ldexp(x, exponent < -400 ? -400 : exponent > 400 ? 400 : exponent);
  if (__unheap_isfinite_f(x) && x != 0 && (result == 0 || __unheap_isinf_f(result))) setErrno(ERANGE);
  return result;
}
double scalbn(double x, int exponent) { return ldexp(x, exponent); }
float scalbnf(float x, int exponent) { return ldexpf(x, exponent); }

double frexp(double x, int *exponent) {
  *exponent = x == 0 || !__unheap_isfinite_d(x) ? 0 : ((union extended){x}.exponent & 0x7fff) - 16382;
  return ldexp(x, -*exponent);
}
float frexpf(float x, int *exponent) { return frexp(x, exponent); }

/* ---- Text ---- */

struct floatText {
  enum { FINITE, INFINITE, NOT_A_NUMBER } form;
  _Bool isNegative, isBinary, hasMoreDigits;
  uintmax_t digits;
  long long exponent;
  size_t length; /* Of the text that is a number. */
};

/* Reads at most `limit` characters after the spaces. */
static void parseFloat(const char *s, size_t limit, struct floatText *text) {
  *text = (struct floatText){};
  size_t start = 0, i = 0;
  while (isspace((unsigned char)s[start])) start++;
  s += start;
#define AT(index) ((index) < limit ? s[index] : 0)
#define SPELLS(word) (i + sizeof word - 1 <= limit && strncasecmp(s + i, word, sizeof word - 1) == 0)
  _Bool isNegative = AT(0) == '-';
  if (isNegative || AT(0) == '+') i++;
  char first = AT(i) | 32;
  if ((first == 'i' && SPELLS("inf")) || (first == 'n' && SPELLS("nan"))) {
    text->form = first == 'i' ? INFINITE : NOT_A_NUMBER;
    i += SPELLS("infinity") ? 8 : 3;
    if (first == 'n' && AT(i) == '(') __unheap_give_up("the text of a NaN has a payload");
    text->isNegative = isNegative, text->length = start + i;
    return;
  }
  text->isBinary = AT(i) == '0' && (AT(i + 1) | 32) == 'x' && digitValue(AT(i + 2 + (AT(i + 2) == '.'))) < 16;
  int base = text->isBinary ? 16 : 10, step = text->isBinary ? 4 : 1;
  _Bool hasDigit = 0, hasPoint = 0;
  for (i += 2 * text->isBinary;; i++) {
    char c = AT(i);
    int digit = digitValue(c);
    if (digit >= base && (c != '.' || hasPoint)) break;
    if (c == '.') hasPoint = 1;
    else if (text->digits < 1000000000000000000) hasDigit = 1, text->digits = text->digits * base + digit, text->exponent -= hasPoint ? step : 0;
    else text->hasMoreDigits |= digit != 0, text->exponent += hasPoint ? 0 : step;
  }
  if (!hasDigit) return;
  if ((AT(i) | 32) == (text->isBinary ? 'p' : 'e')) {
    char sign = AT(i + 1);
    int power = 0;
    for (size_t next = i + 1 + (sign == '-' || sign == '+'); digitValue(AT(next)) < 10; i = ++next)
      if (power < 100000000) power = power * 10 + digitValue(s[next]);
    text->exponent += sign == '-' ? -power : power;
  }
  text->isNegative = isNegative, text->length = start + i;
}

/* Digits past the first 19 seldom matter. Where they do, the result is not computed. */
#define STRTOF(name, type, kind, suffix)                                                                               \
  static type valueOfText##kind(const struct floatText *text) {                                                        \
    type value = text->form == INFINITE ? __builtin_inf##suffix() : __builtin_nan##suffix("");                        \
    if (text->form == FINITE) {                                                                                       \
      value = __unheap_compute_converted_##kind("from text", text->digits, text->exponent, text->isBinary);            \
      if (text->hasMoreDigits) {                                                                                       \
        type above = __unheap_compute_converted_##kind("from text", text->digits + 1, text->exponent, text->isBinary); \
        if (above != value) value = eitherNeighbour##kind(value, above);                                               \
      }                                                                                                                \
      if (__unheap_reads_errno() && text->digits != 0 && !__unheap_isnormal_##kind(value) &&                           \
          (value == 0 || value > 1 || !text->isBinary || __unheap_unmodelled("whether a tiny number is exact")))       \
        setErrno(ERANGE);                                                                                              \
    }                                                                                                                  \
    return text->isNegative ? -value : value;                                                                          \
  }                                                                                                                    \
  type name(const char *s, char **end) {                                                                               \
    struct floatText text;                                                                                             \
    parseFloat(s, __SIZE_MAX__, &text);                                                                                \
    if (end) *end = (char *)s + text.length;                                                                           \
    return valueOfText##kind(&text);                                                                                   \
  }
static float eitherNeighbourf(float low, float high) { return __unheap_unmodelled("a number of many digits") ? low : high; }
static double eitherNeighbourd(double low, double high) { return __unheap_unmodelled("a number of many digits") ? low : high; }
static long double eitherNeighbourl(long double low, long double high) {
  __unheap_give_up("a long double is read from more than 19 digits");
  return low;
}
STRTOF(strtof, float, f, f)
STRTOF(strtod, double, d, )
STRTOF(strtold, long double, l, l)
double atof(const char *s) { return strtod(s, 0); }
