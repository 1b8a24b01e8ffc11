#include "iterator.h"

#include <stdlib.h>

struct entry { int value; entry *next; };
struct list { entry *first; };

list *list_new(void) { return calloc(1, sizeof(list)); }

void list_add(list *l, int value) {
  entry *e = malloc(sizeof *e);
  e->value = value;
  e->next = l->first;
  l->first = e;
}

entry *list_first(list *l) { return l->first; }

void list_remove_after(list *l, entry *e) {
  entry *old = e->next;
  if (l->first && old) {
    e->next = old->next;
    free(old);
  }
}

void walk_start(walk *w, list *l) { w->next = l->first; }

int walk_step(walk *w) {
  if (!w->next)
    return -1;
  int value = w->next->value;
  w->next = w->next->next;
#ifdef BUG
  value = w->next->value;
#endif
  return value;
}

void list_free(list *l) {
  while (l->first) {
    entry *e = l->first;
    l->first = e->next;
    free(e);
  }
  free(l);
}
