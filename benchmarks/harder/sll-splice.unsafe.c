// Positive values are spliced into a list of zeros, and stay together when the result is reversed.
// Bug: the spliced list is cut after its first node, and the rest goes to the front.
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

static struct item *last(struct item *list) {
  while (list->next)
    list = list->next;
  return list;
}

static struct item *reverse(struct item *list) {
  struct item *reversed = NULL;
  while (list) {
    struct item *next = list->next;
    list->next = reversed;
    reversed = list;
    list = next;
  }
  return reversed;
}

int main(void) {
  struct item *list = push(NULL, 0);
  while (__VERIFIER_nondet_int())
    list = push(list, 0);
  struct item *extra = push(NULL, 1);
  for (int value = __VERIFIER_nondet_int(); value > 0; value = __VERIFIER_nondet_int())
    extra = push(extra, value);

  struct item *at = list;
  while (at->next && __VERIFIER_nondet_int())
    at = at->next;
  struct item *rest = extra->next;
  extra->next = at->next;
  at->next = extra;
  if (rest) {
    last(rest)->next = list;
    list = rest;
  }
  list = reverse(list);

  struct item *item = list;
  while (item && item->value == 0)
    item = item->next;
  while (item && item->value > 0)
    item = item->next;
  for (; item; item = item->next)
    assert(item->value == 0);
  destroy(list);
  return 0;
}
