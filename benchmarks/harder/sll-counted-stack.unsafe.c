// A stack keeps its size through pushes and pops, and emptying it pops that many nodes.
// Bug: popping the last node leaves the size as it was.
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

struct item {
  int value;
  struct item *next;
};

static struct item *push(struct item *list, int value) {
  struct item *item = malloc(sizeof *item);
  item->value = value;
  item->next = list;
  return item;
}

static struct item *pop(struct item *list) {
  struct item *rest = list->next;
  free(list);
  return rest;
}

int main(void) {
  struct item *top = NULL;
  int size = 0;
  while (__VERIFIER_nondet_int()) {
    if (size < 1000000 && __VERIFIER_nondet_int()) {
      top = push(top, __VERIFIER_nondet_int());
      size++;
    } else if (top) {
      top = pop(top);
      if (top)
        size--;
    }
  }
  while (top) {
    top = pop(top);
    size--;
  }
  assert(size == 0);
  return 0;
}
