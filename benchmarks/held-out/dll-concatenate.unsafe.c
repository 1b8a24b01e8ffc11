// A list of ones is followed by a list of twos, and a walk from the end never ascends.
// Bug: the lists are joined in the wrong order.
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

struct cell {
  int value;
  struct cell *prev, *next;
};

struct list {
  struct cell *first, *last;
};

static void append(struct list *list, int value) {
  struct cell *cell = malloc(sizeof *cell);
  cell->value = value;
  cell->prev = list->last;
  cell->next = NULL;
  if (list->last)
    list->last->next = cell;
  else
    list->first = cell;
  list->last = cell;
}

static struct list joined(struct list a, struct list b) {
  if (!a.first)
    return b;
  if (!b.first)
    return a;
  a.last->next = b.first;
  b.first->prev = a.last;
  return (struct list){a.first, b.last};
}

int main(void) {
  struct list ones = {NULL, NULL}, twos = {NULL, NULL};
  while (__VERIFIER_nondet_int()) {
    if (__VERIFIER_nondet_int())
      append(&ones, 1);
    else
      append(&twos, 2);
  }
  struct list all = joined(twos, ones);

  int bound = 2;
  for (struct cell *cell = all.last; cell;) {
    struct cell *prev = cell->prev;
    assert(cell->value <= bound);
    bound = cell->value;
    free(cell);
    cell = prev;
  }
  return 0;
}
