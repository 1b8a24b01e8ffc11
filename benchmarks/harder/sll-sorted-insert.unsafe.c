// Inputs are inserted in order into a list, which stays sorted.
// Bug: the search compares with the wrong node and goes one too far.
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

static void destroy(struct item *list) {
  while (list) {
    struct item *next = list->next;
    free(list);
    list = next;
  }
}

static struct item *insert(struct item *list, int value) {
  if (!list || value <= list->value)
    return push(list, value);
  struct item *at = list;
  while (at->next && at->value < value)
    at = at->next;
  at->next = push(at->next, value);
  return list;
}

int main(void) {
  struct item *list = NULL;
  while (__VERIFIER_nondet_int())
    list = insert(list, __VERIFIER_nondet_int());
  for (struct item *item = list; item && item->next; item = item->next)
    assert(item->value <= item->next->value);
  destroy(list);
  return 0;
}
