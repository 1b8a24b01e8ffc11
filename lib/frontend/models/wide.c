/* The operators of __int128 and long double, whose values live in memory, as those of structs do. The translator calls
 * __unheap_KIND_OPERATOR with the operands and a `Mode`. A comparison gives -1, 0, 1, or 2 if there is no order. */

enum Mode { UNSIGNED, SIGNED, WRAPPING };

struct int128 { uintmax_t low, high; };
#define INT128(name) struct int128 __unheap_int128_##name(struct int128 a, struct int128 b, int mode)

static _Bool isBelowZero(struct int128 a, int mode) { return mode != UNSIGNED && (long long)a.high < 0; }

INT128(add) {
  struct int128 sum;
  _Bool carry = __builtin_add_overflow(a.low, b.low, &sum.low);
  __builtin_add_overflow(a.high, b.high, &sum.high);
  __builtin_add_overflow(sum.high, carry, &sum.high);
  if (mode == SIGNED && isBelowZero(a, mode) == isBelowZero(b, mode) && isBelowZero(a, mode) != isBelowZero(sum, mode))
    __unheap_overflow("signed overflow in an addition");
  return sum;
}

INT128(sub) {
  struct int128 rest;
  _Bool borrow = __builtin_sub_overflow(a.low, b.low, &rest.low);
  __builtin_sub_overflow(a.high, b.high, &rest.high);
  __builtin_sub_overflow(rest.high, borrow, &rest.high);
  if (mode == SIGNED && isBelowZero(a, mode) != isBelowZero(b, mode) && isBelowZero(a, mode) != isBelowZero(rest, mode))
    __unheap_overflow("signed overflow in a subtraction");
  return rest;
}

struct int128 __unheap_int128_negate(struct int128 a, int mode) { return __unheap_int128_sub((struct int128){}, a, mode); }
struct int128 __unheap_int128_complement(struct int128 a, int mode) { return (struct int128){~a.low, ~a.high}; }
static struct int128 withSign(struct int128 a, _Bool flips) { return flips ? __unheap_int128_negate(a, UNSIGNED) : a; }

INT128(and) { return (struct int128){a.low & b.low, a.high & b.high}; }
INT128(or) { return (struct int128){a.low | b.low, a.high | b.high}; }
INT128(xor) { return (struct int128){a.low ^ b.low, a.high ^ b.high}; }

int __unheap_int128_compare(struct int128 a, struct int128 b, int mode) {
  if (isBelowZero(a, mode) != isBelowZero(b, mode)) return isBelowZero(a, mode) ? -1 : 1;
  return a.high != b.high ? (a.high < b.high ? -1 : 1) : a.low != b.low ? (a.low < b.low ? -1 : 1) : 0;
}

static struct int128 fullProduct(uintmax_t a, uintmax_t b) {
  uintmax_t a0 = (unsigned)a, a1 = a >> 32, b0 = (unsigned)b, b1 = b >> 32;
  uintmax_t first = a1 * b0 + (a0 * b0 >> 32), second = a0 * b1 + (unsigned)first;
  return (struct int128){(uintmax_t)(unsigned)second << 32 | (unsigned)(a0 * b0), a1 * b1 + (first >> 32) + (second >> 32)};
}

INT128(mul) {
  _Bool isNegative = isBelowZero(a, mode) != isBelowZero(b, mode);
  a = withSign(a, isBelowZero(a, mode)), b = withSign(b, isBelowZero(b, mode));
  struct int128 product = fullProduct(a.low, b.low);
  uintmax_t first, second;
  _Bool overflows = (a.high && b.high) | __builtin_mul_overflow(a.low, b.high, &first) | __builtin_mul_overflow(a.high, b.low, &second);
  overflows |= __builtin_add_overflow(product.high, first, &product.high);
  overflows |= __builtin_add_overflow(product.high, second, &product.high);
  product = withSign(product, isNegative);
  if (mode == SIGNED && (overflows || ((product.low || product.high) && isBelowZero(product, mode) != isNegative)))
    __unheap_overflow("signed overflow in a multiplication");
  return product;
}

static int shiftCount(struct int128 count) {
  if (count.high != 0 || count.low > 127) __unheap_give_up("a shift by a negative count or by the whole width of its type");
  return count.low;
}
static uintmax_t shiftedLeft(uintmax_t x, int by) { return by == 0 ? x : (x & ((1ULL << (64 - by)) - 1)) << by; }

INT128(shr) {
  int by = shiftCount(b);
  uintmax_t fill = isBelowZero(a, mode) ? ~0ULL : 0;
  if (by >= 64) a = (struct int128){a.high, fill}, by -= 64;
  if (by == 0) return a;
  return (struct int128){a.low >> by | shiftedLeft(a.high, 64 - by), a.high >> by | shiftedLeft(fill, 64 - by)};
}

INT128(shl) {
  int by = shiftCount(b);
  struct int128 result = by >= 64 ? (struct int128){0, shiftedLeft(a.low, by - 64)}
                                  : (struct int128){shiftedLeft(a.low, by), shiftedLeft(a.high, by) | (by ? a.low >> (64 - by) : 0)};
  if (mode == SIGNED && (isBelowZero(a, mode) || __unheap_int128_compare(__unheap_int128_shr(result, b, mode), a, mode) != 0))
    __unheap_overflow("signed overflow in a left shift");
  return result;
}

static struct int128 divided(struct int128 a, struct int128 b, int mode, _Bool wantsRemainder) {
  if (!b.low && !b.high) __unheap_give_up("a division by zero");
  _Bool isNegative = isBelowZero(a, mode), differ = isNegative != isBelowZero(b, mode);
  struct int128 quotient = withSign(a, isNegative), rest = {}, one = {1};
  b = withSign(b, isBelowZero(b, mode));
  if (!quotient.high && !b.high) rest.low = quotient.low % b.low, quotient.low /= b.low;
  else
    for (int bit = 0; bit < 128; bit++) {
      _Bool carries = rest.high >> 63;
      rest = __unheap_int128_shl(rest, one, UNSIGNED), rest.low |= quotient.high >> 63;
      quotient = __unheap_int128_shl(quotient, one, UNSIGNED);
      if (carries || __unheap_int128_compare(rest, b, UNSIGNED) >= 0) rest = __unheap_int128_sub(rest, b, UNSIGNED), quotient.low |= 1;
    }
  if (!differ && isBelowZero(quotient, mode)) __unheap_overflow("signed overflow in a division");
  return wantsRemainder ? withSign(rest, isNegative) : withSign(quotient, differ);
}
INT128(div) { return divided(a, b, mode, 0); }
INT128(rem) { return divided(a, b, mode, 1); }

struct int128 __unheap_int128_from_integer(uintmax_t x, int mode) {
  return (struct int128){x, mode != UNSIGNED && (long long)x < 0 ? ~0ULL : 0};
}
uintmax_t __unheap_int128_to_integer(struct int128 a, int mode) { return a.low; }

/* ---- long double, in the format of x87 ---- */

union extended {
  long double number;
  struct { uintmax_t fraction; unsigned short exponent; };
};
/* The processor takes a number whose leading bit is missing for a NaN too. */
static _Bool isExtendedNaN(union extended x) {
  int exponent = x.exponent & 0x7fff;
  return (exponent == 0x7fff && (x.fraction & ~(1ULL << 63))) || (exponent != 0 && x.fraction >> 63 == 0);
}

#define EXTENDED(name)                                                                                                 \
  long double __unheap_extended_##name(long double a, long double b, int mode) { return __unheap_compute_l(#name, a, b); }
EXTENDED(add)
EXTENDED(sub)
EXTENDED(mul)
EXTENDED(div)

long double __unheap_extended_negate(long double a, int mode) {
  union extended x = {a};
  x.exponent ^= 0x8000;
  return x.number;
}

int __unheap_extended_compare(long double a, long double b, int mode) {
  union extended x = {a}, y = {b};
  if (isExtendedNaN(x) || isExtendedNaN(y)) return 2;
  if (!x.fraction && !y.fraction) return 0;
  int sign = x.exponent >> 15 ? -1 : 1;
  if (x.exponent >> 15 != y.exponent >> 15) return sign;
  return x.exponent != y.exponent ? (x.exponent < y.exponent ? -sign : sign)
         : x.fraction != y.fraction ? (x.fraction < y.fraction ? -sign : sign) : 0;
}

long double __unheap_extended_from_integer(uintmax_t x, int mode) {
  return mode == UNSIGNED ? __unheap_compute_converted_l("from integer", x) : __unheap_compute_converted_l("from integer", (long long)x);
}
long double __unheap_extended_from_double(double x, int mode) { return __unheap_compute_converted_l("convert", x); }
double __unheap_extended_to_double(long double x, int mode) { return __unheap_compute_converted_d("convert", x); }
float __unheap_extended_to_float(long double x, int mode) { return __unheap_compute_converted_f("convert", x); }

uintmax_t __unheap_extended_to_integer(long double x, long double above, long double below) {
  return x > above && x < below ? __unheap_compute_integer("to integer", x) : __unheap_unmodelled("a conversion that is out of range");
}

long double __unheap_extended_from_int128(struct int128 a, int mode) {
  return __unheap_extended_from_integer(a.high, mode) * 0x1p64L + a.low;
}

/* Exact, but for a last bit that says whether any was dropped, so that rounding it to a double rounds the number. */
long double __unheap_int128_to_shorter(struct int128 a, int mode) {
  struct int128 magnitude = withSign(a, isBelowZero(a, mode)), dropped = {significantBits(magnitude.high)};
  struct int128 kept = __unheap_int128_shr(magnitude, dropped, UNSIGNED);
  kept.low |= __unheap_int128_compare(__unheap_int128_shl(kept, dropped, UNSIGNED), magnitude, UNSIGNED) != 0;
  long double result = __unheap_extended_from_int128(__unheap_int128_shl(kept, dropped, UNSIGNED), UNSIGNED);
  return isBelowZero(a, mode) ? -result : result;
}

struct int128 __unheap_int128_from_extended(long double x, int mode) {
  if (!(mode == UNSIGNED ? x > -1 && x < 0x1p128L : x >= -0x1p127L && x < 0x1p127L))
    return (struct int128){__unheap_unmodelled("a conversion that is out of range"), __unheap_unmodelled("a conversion that is out of range")};
  long double magnitude = x < 0 ? -x : x;
  uintmax_t high = magnitude / 0x1p64L;
  return withSign((struct int128){magnitude - high * 0x1p64L, high}, x < 0);
}
