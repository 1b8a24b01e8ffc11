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
