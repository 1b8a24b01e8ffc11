// Slots move between a pool and a list in use, and each knows which of the two it is on.
// Bug: a slot from the pool is not marked as busy.
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

struct slot {
  int busy;
  struct slot *next;
};

static struct slot *pool, *used;

static void acquire(void) {
  struct slot *slot = pool;
  if (slot) {
    assert(!slot->busy);
    pool = slot->next;
  } else {
    slot = malloc(sizeof *slot);
    slot->busy = 1;
  }
  slot->next = used;
  used = slot;
}

static void release(void) {
  struct slot *slot = used;
  assert(slot->busy);
  used = slot->next;
  slot->busy = 0;
  slot->next = pool;
  pool = slot;
}

int main(void) {
  while (__VERIFIER_nondet_int()) {
    if (used && __VERIFIER_nondet_int())
      release();
    else
      acquire();
  }
  while (used)
    release();
  while (pool) {
    struct slot *next = pool->next;
    free(pool);
    pool = next;
  }
  return 0;
}
