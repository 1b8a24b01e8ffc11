static long long parseDecimal(const char *s, uintmax_t largest) {
  size_t i = 0;
  while (isspace((unsigned char)s[i])) i++;
  int isNegative = s[i] == '-';
  if (isNegative || s[i] == '+') i++;
  uintmax_t value = 0;
  for (char c; c = s[i], c >= '0' && c <= '9'; i++) {
    if (value * 10 + (c - '0') > largest + isNegative) __unheap_overflow("the number in a string is out of range");
    value = value * 10 + (c - '0');
  }
  return isNegative && value > 0 ? -(long long)(value - 1) - 1 : (long long)value;
}
int atoi(const char *s) { return parseDecimal(s, __INT_MAX__); }
long atol(const char *s) { return parseDecimal(s, __LONG_MAX__); }
long long atoll(const char *s) { return parseDecimal(s, __LONG_LONG_MAX__); }

long long llabs(long long x) {
  if (x < -__LONG_LONG_MAX__) __unheap_overflow("an absolute value is out of range");
  return x < 0 ? -x : x;
}
long labs(long x) {
  if (x < -__LONG_MAX__) __unheap_overflow("an absolute value is out of range");
  return x < 0 ? -x : x;
}
int abs(int x) {
  if (x < -__INT_MAX__) __unheap_overflow("an absolute value is out of range");
  return x < 0 ? -x : x;
}

static int digitValue(char c) {
  return c >= '0' && c <= '9' ? c - '0' : c >= 'a' && c <= 'z' ? c - 'a' + 10 : c >= 'A' && c <= 'Z' ? c - 'A' + 10 : 99;
}

/* The number as a magnitude of at most `largest`, or of one more after a minus sign if `hasSign`. */
static uintmax_t parseInteger(const char *s, char **end, int base, uintmax_t largest, _Bool hasSign, _Bool *isNegative) {
  *isNegative = 0;
  if (base < 0 || base == 1 || base > 36) return setErrno(EINVAL), 0;
  size_t i = 0;
  while (isspace((unsigned char)s[i])) i++;
  _Bool hasMinus = s[i] == '-', isTooLarge = 0;
  if (hasMinus || s[i] == '+') i++;
  if ((base == 0 || base == 16) && s[i] == '0' && (s[i + 1] == 'x' || s[i + 1] == 'X') && digitValue(s[i + 2]) < 16)
    base = 16, i += 2;
  else if (base == 0)
    base = s[i] == '0' ? 8 : 10;
  size_t first = i;
  uintmax_t value = 0, limit = largest + (hasSign && hasMinus);
  for (int digit; (digit = digitValue(s[i])) < base; i++) {
    isTooLarge |= value * base + digit > limit;
    value = isTooLarge ? limit : value * base + digit;
  }
  if (end) *end = (char *)(i > first ? s + i : s);
  if (isTooLarge) setErrno(ERANGE);
  *isNegative = hasMinus && value > 0 && (hasSign || !isTooLarge);
  return value;
}

#define STRTO(name, type, largest)                                                                                     \
  type strto##name(const char *s, char **end, int base) {                                                              \
    _Bool isNegative;                                                                                                  \
    uintmax_t value = parseInteger(s, end, base, largest, 1, &isNegative);                                             \
    return isNegative ? -(type)(value - 1) - 1 : (type)value;                                                          \
  }                                                                                                                    \
  unsigned type strtou##name(const char *s, char **end, int base) {                                                    \
    _Bool isNegative;                                                                                                  \
    uintmax_t value = parseInteger(s, end, base, 2ULL * largest + 1, 0, &isNegative);                                  \
    return isNegative ? 2ULL * largest + 2 - value : value;                                                            \
  }
STRTO(l, long, __LONG_MAX__)
STRTO(ll, long long, __LONG_LONG_MAX__)
long long strtoimax(const char *s, char **end, int base) { return strtoll(s, end, base); }
uintmax_t strtoumax(const char *s, char **end, int base) { return strtoull(s, end, base); }
long long imaxabs(long long x) { return llabs(x); }

#define DIVISION(name, type)                                                                                 \
  struct name { type quotient, remainder; } name(type dividend, type divisor) {                                        \
    return (struct name){dividend / divisor, dividend % divisor};                                                      \
  }
DIVISION(div, int)
DIVISION(ldiv, long)
DIVISION(lldiv, long long)
