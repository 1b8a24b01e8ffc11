#include "show.h"
#include <pthread.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static void bits(unsigned long long x) {
  unsigned low = x, sum;
  unsigned long long product, carry;
  SHOW(__builtin_popcountll(x)), SHOW(__builtin_parity(low)), SHOW(__builtin_ffs(low)), SHOW(__builtin_clrsbll(x));
  if (low) SHOW(__builtin_clz(low)), SHOW(__builtin_ctz(low)), SHOW(__builtin_clzll(x));
  SHOW(__builtin_bswap64(x)), SHOW(__builtin_bitreverse32(low)), SHOW(__builtin_rotateleft32(low, 5));
  SHOW(__builtin_rotateright64(x, low)), SHOW(__builtin_rotateleft8(x, 8));
  SHOW(__builtin_uadd_overflow(low, low, &sum)), SHOW(sum), SHOW(__builtin_umulll_overflow(x, x, &product)), SHOW(product);
  SHOW(__builtin_addcll(x, x, 1, &carry)), SHOW(carry), SHOW(__builtin_subcll(1, x, 0, &carry)), SHOW(carry);
}

static void atomics(void) {
  atomic_int count = INT32_MAX;
  int plain = 5, expected = 4, items[4], *_Atomic cursor = items, *raw = items;
  SHOW(atomic_fetch_add(&count, 2)), SHOW(count), SHOW(count -= 3), SHOW(++count), SHOW(atomic_exchange(&count, 6));
  SHOW(atomic_compare_exchange_strong(&count, &expected, 9)), SHOW(expected);
  SHOW(atomic_compare_exchange_strong(&count, &expected, 9)), SHOW(atomic_load(&count));
  atomic_fetch_add(&cursor, 2), __atomic_fetch_add(&raw, sizeof *raw, __ATOMIC_RELAXED);
  SHOW(cursor - items), SHOW(raw - items);
  SHOW(__atomic_nand_fetch(&plain, 6, __ATOMIC_SEQ_CST)), SHOW(__atomic_fetch_max(&plain, 3, __ATOMIC_SEQ_CST));
  __atomic_load(&plain, &expected, __ATOMIC_ACQUIRE), atomic_thread_fence(memory_order_seq_cst);
  SHOW(expected), SHOW(__sync_fetch_and_or(&plain, 8)), SHOW(__sync_sub_and_fetch(&plain, 1));
  SHOW(__sync_val_compare_and_swap(&plain, 10, 1)), SHOW(__sync_bool_compare_and_swap(&plain, 10, 2));
  atomic_flag flag = ATOMIC_FLAG_INIT;
  SHOW(atomic_flag_test_and_set(&flag)), SHOW(atomic_flag_test_and_set(&flag));
  pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
  SHOW(pthread_mutex_lock(&mutex)), SHOW(pthread_mutex_trylock(&mutex)), SHOW(pthread_mutex_unlock(&mutex));
  __asm__ volatile("" ::: "memory");
  __asm__("" : "=r"(expected) : "0"(plain + 1));
  __asm__("" : "+r"(plain));
  SHOW(expected), SHOW(plain);
}

struct triple { char a; long long b, c; };
static long long total(int count, ...) {
  va_list list;
  va_start(list, count);
  long long sum = 0;
  while (count--) {
    struct triple next = va_arg(list, struct triple);
    sum += next.a + next.b * next.c + va_arg(list, long double);
  }
  va_end(list);
  return sum;
}

static void interpret(const char *code) {
  static const void *const table[] = {&&add, &&twice, &&stop};
  int value = 0;
  goto *table[*code++];
add:
  value++;
  goto *table[*code++];
twice:
  value *= 2;
  goto *table[*code++];
stop:
  SHOW(value);
}

static jmp_buf outer, inner;
static void leave(int depth, int how) {
  char local[4] = {depth};
  if (*local > 0) leave(depth - 1, how);
  longjmp(how == 0 ? inner : outer, how);
}
static void jumps(void) {
  volatile int rounds = 0;
  switch (setjmp(outer)) {
  case 0:
    if (setjmp(inner) == 0) leave(2, 0);
    SHOW(++rounds);
    leave(1, 7);
  case 7:
    SHOW(++rounds);
    if (rounds < 4) leave(0, 7);
  }
}

static void note(int *value) { SHOW(*value); }
static int cleanups(int stop) {
  __attribute__((cleanup(note))) int first = 1;
  for (int i = 0; i < 3; i++) {
    __attribute__((cleanup(note))) int second = 10 + i;
    if (i == stop) return first++;
    if (i == 1) break;
  }
  return 0;
}

static void addresses(void) {
  char *raw = malloc(100), *aligned = (char *)(((uintptr_t)raw + 31) & ~(uintptr_t)31), copy[sizeof raw];
  uintptr_t tagged = (uintptr_t)aligned | 3;
  *aligned = 5;
  SHOW(*(char *)(tagged & ~(uintptr_t)3)), SHOW(tagged & 7), SHOW((uintptr_t)raw % 8);
  for (size_t i = 0; i < sizeof raw; i++) copy[i] = ((char *)&raw)[i] ^ 1;
  for (size_t i = 0; i < sizeof raw; i++) ((char *)&aligned)[i] = copy[i] ^ 1;
  SHOW(aligned == raw);
  free(aligned);
}

__attribute__((constructor(200))) static void second(void) { SHOW(2); }
__attribute__((constructor(150))) static void first(void) { SHOW(1); }
__attribute__((destructor)) static void last(void) { SHOW(5); }
static void earlier(void) { SHOW(3); }
static void later(void) { SHOW(4); }

int main(void) {
  unsigned long long samples[] = {0, 1, 0x80000000, 0x123456789abcdef0, ~0ULL};
  for (int i = 0; i < 5; i++) bits(samples[i]);
  atomics();
  SHOW(total(2, (struct triple){1, 2, 3}, 10.0L, (struct triple){4, 5, 6}, 100.0L));
  interpret("\0\1\0\1\2");
  jumps();
  SHOW(cleanups(0)), SHOW(cleanups(2));
  addresses();
  atexit(later), atexit(earlier);
  exit(0);
}
