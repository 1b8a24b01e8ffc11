#include "pool.h"

#include <stdlib.h>

struct pool { object *spare; };

pool *pool_new(void) { return calloc(1, sizeof(pool)); }

object *pool_get(pool *p) {
  object *o = p->spare;
  if (!o)
    return calloc(1, sizeof *o);
  p->spare = o->next;
  return o;
}

void pool_put(pool *p, object *o) {
#ifndef BUG
  o->next = p->spare;
#endif
  p->spare = o;
}

void pool_free(pool *p) {
  while (p->spare) {
    object *o = p->spare;
    p->spare = o->next;
    free(o);
  }
  free(p);
}
