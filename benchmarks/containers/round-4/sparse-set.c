/* A set of small integers in two arrays that index each other, so that it is cleared in constant time. */
#include <assert.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

typedef struct sset {
  uint32_t *dense;
  uint32_t *sparse;
  uint32_t count;
  uint32_t universe;
} sset;

static void sset_fini(sset *s) {
  free(s->dense);
  free(s->sparse);
}

static bool sset_init(sset *s, uint32_t universe) {
  if (universe == 0 || universe > UINT16_MAX) return false;
  s->dense = malloc(universe * sizeof *s->dense);
  s->sparse = calloc(universe, sizeof *s->sparse);
  s->count = 0;
  s->universe = universe;
  if (s->dense && s->sparse) return true;
  sset_fini(s);
  return false;
}

static bool sset_has(const sset *s, uint32_t id) {
  return id < s->universe && s->sparse[id] < s->count && s->dense[s->sparse[id]] == id;
}

static bool sset_add(sset *s, uint32_t id) {
  if (id >= s->universe) return false;
  if (sset_has(s, id)) return true;
  if (s->count == s->universe) return false;
  s->dense[s->count] = id;
  s->sparse[id] = s->count++;
  return true;
}

static void sset_remove(sset *s, uint32_t id) {
  if (!sset_has(s, id)) return;
  const uint32_t hole = s->sparse[id];
#ifdef BUG
  const uint32_t moved = s->dense[s->count--];
#else
  const uint32_t moved = s->dense[--s->count];
#endif
  s->dense[hole] = moved;
  s->sparse[moved] = hole;
}

static void sset_clear(sset *s) { s->count = 0; }

int main(void) {
  sset alive;
  if (!sset_init(&alive, (uint32_t)__VERIFIER_nondet_int())) return 0;
  while (__VERIFIER_nondet_int()) {
    const uint32_t id = (uint32_t)__VERIFIER_nondet_int();
    const int op = __VERIFIER_nondet_int();
    if (op == 0) {
      sset_clear(&alive);
      assert(!sset_has(&alive, id));
    } else if (op == 1) {
      sset_remove(&alive, id);
    } else if (sset_add(&alive, id)) {
      assert(sset_has(&alive, id));
    }
    assert(alive.count <= alive.universe);
  }
  sset_fini(&alive);
  return 0;
}
