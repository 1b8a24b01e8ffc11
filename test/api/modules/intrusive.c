#include "intrusive.h"

#include <stddef.h>

void ready_init(struct ready *r) { r->first = NULL; }

void ready_push(struct ready *r, struct task *t) {
  t->next = r->first;
  r->first = t;
}

struct task *ready_pop(struct ready *r) {
  struct task *t = r->first;
#ifdef BUG
  if (t && t->next)
#else
  if (t)
#endif
    r->first = t->next;
  return t;
}
