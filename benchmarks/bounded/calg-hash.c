/* c-algorithms hash table that owns its values: any inserts and removes; get-after-put. BUG: no free function is
 * registered.
 *
 * The table is kept below MOST_ENTRIES. Without a bound the library is not safe: past its list of primes, a table grows
 * to `entries * 10` in 32 bits. After growing to 2,598,190,085 entries and shrinking to 2^31, the next insertion makes
 * a table of size 0, and divides by that. */
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
int __VERIFIER_nondet_int(void);
char __VERIFIER_nondet_char(void);
void __VERIFIER_assume(int);
#define ND() __VERIFIER_nondet_int()
#ifndef FUNC
#define FUNC 1 /* -DFUNC=0 leaves only memory safety and leaks */
#endif
#define CHECK(c)                                                                                                       \
  do {                                                                                                                 \
    if (FUNC) assert(c);                                                                                               \
  } while (0)
#include "hash-table.h"
#ifndef HASH_T
#define HASH_T unsigned /* unsigned long in 2008 */
#endif
#define MOST_ENTRIES 100000
static HASH_T hash(void *k) { return (unsigned)(uintptr_t)k; }
static int eq(void *a, void *b) { return a == b; }
static void release(void *p) { free(p); }
int main(void) {
  HashTable *t = hash_table_new(hash, eq);
#ifndef BUG
  hash_table_register_free_functions(t, NULL, release);
#endif
  while (ND()) {
    void *k = (void *)(intptr_t)ND();
    if (ND() && hash_table_num_entries(t) < MOST_ENTRIES) {
      int *v = malloc(sizeof *v);
      hash_table_insert(t, k, v);
      CHECK(hash_table_lookup(t, k) == v);
    } else hash_table_remove(t, k);
  }
  hash_table_free(t);
}
