/* The compiler's __builtin_ functions of these names. They have no loops, so they cost a prover no invariant. */

int __unheap_popcountll(uintmax_t x) {
  x -= x >> 1 & 0x5555555555555555;
  x = (x & 0x3333333333333333) + (x >> 2 & 0x3333333333333333);
  x = (x + (x >> 4)) & 0x0f0f0f0f0f0f0f0f;
  x += x >> 8, x += x >> 16, x += x >> 32;
  return x & 127;
}

#define HALVINGS(step) step(32) step(16) step(8) step(4) step(2) step(1)

static int significantBits(uintmax_t x) {
  int count = 0;
#define DROP_IF_ANY_ABOVE(bits) if (x >> bits) count += bits, x >>= bits;
  HALVINGS(DROP_IF_ANY_ABOVE)
  return count + (x != 0);
}

int __unheap_ctzll(uintmax_t x) {
  if (x == 0) __unheap_give_up("the trailing zeros of 0 are undefined");
  int count = 0;
#define DROP_IF_ZERO(bits) if (x % (1ULL << bits) == 0) count += bits, x >>= bits;
  HALVINGS(DROP_IF_ZERO)
  return count;
}

int __unheap_clzll(uintmax_t x) {
  if (x == 0) __unheap_give_up("the leading zeros of 0 are undefined");
  return 64 - significantBits(x);
}

#define COUNTS(suffix, type)                                                                                           \
  int __unheap_parity##suffix(unsigned type x) { return __unheap_popcountll(x) % 2; }                                  \
  int __unheap_clrsb##suffix(type x) { return 8 * sizeof x - 1 - significantBits(x < 0 ? ~x : x); }                    \
  int ffs##suffix(type x) { return x == 0 ? 0 : 1 + __unheap_ctzll((unsigned type)x); }
#define NARROW_COUNTS(suffix, type)                                                                                    \
  int __unheap_popcount##suffix(unsigned type x) { return __unheap_popcountll(x); }                                    \
  int __unheap_ctz##suffix(unsigned type x) { return __unheap_ctzll(x); }                                              \
  int __unheap_clz##suffix(unsigned type x) { return __unheap_clzll(x) - (64 - 8 * sizeof x); }
COUNTS(, int)
COUNTS(l, long)
COUNTS(ll, long long)
NARROW_COUNTS(s, short)
NARROW_COUNTS(, int)
NARROW_COUNTS(l, long)

unsigned short __unheap_bswap16(unsigned short x) { return x % 256 * 256 + x / 256; }
unsigned __unheap_bswap32(unsigned x) { return __unheap_bswap16(x) * 65536u + __unheap_bswap16(x >> 16); }
uintmax_t __unheap_bswap64(uintmax_t x) { return __unheap_bswap32(x) * 4294967296u + __unheap_bswap32(x >> 32); }
unsigned short htons(unsigned short x) { return __unheap_bswap16(x); }
unsigned short ntohs(unsigned short x) { return __unheap_bswap16(x); }
unsigned htonl(unsigned x) { return __unheap_bswap32(x); }
unsigned ntohl(unsigned x) { return __unheap_bswap32(x); }

static uintmax_t reversedWithinBytes(uintmax_t x) {
  x = (x & 0x5555555555555555) << 1 | (x >> 1 & 0x5555555555555555);
  x = (x & 0x3333333333333333) << 2 | (x >> 2 & 0x3333333333333333);
  return (x & 0x0f0f0f0f0f0f0f0f) << 4 | (x >> 4 & 0x0f0f0f0f0f0f0f0f);
}

#define PERMUTATIONS(bits, type)                                                                                       \
  type __unheap_bitreverse##bits(type x) { return __unheap_bswap64(reversedWithinBytes(x)) >> (64 - bits); }           \
  type __unheap_rotateright##bits(type x, type count) {                                                                \
    int by = count % bits;                                                                                             \
    return by == 0 ? x : x >> by | (x & ((1ULL << by) - 1)) << (bits - by);                                            \
  }                                                                                                                    \
  type __unheap_rotateleft##bits(type x, type count) { return __unheap_rotateright##bits(x, bits - count % bits); }
PERMUTATIONS(8, unsigned char)
PERMUTATIONS(16, unsigned short)
PERMUTATIONS(32, unsigned)
PERMUTATIONS(64, uintmax_t)

#define WITH_CARRY(name, checked, type)                                                                                \
  type __unheap_##name(type left, type right, type carry, type *carries) {                                             \
    type result;                                                                                                       \
    _Bool first = checked(left, right, &result), second = checked(result, carry, &result);                             \
    *carries = first || second;                                                                                        \
    return result;                                                                                                     \
  }
#define CARRIES(suffix, type)                                                                                          \
  WITH_CARRY(addc##suffix, __builtin_add_overflow, type) WITH_CARRY(subc##suffix, __builtin_sub_overflow, type)
CARRIES(b, unsigned char)
CARRIES(s, unsigned short)
CARRIES(, unsigned)
CARRIES(l, unsigned long)
CARRIES(ll, uintmax_t)
