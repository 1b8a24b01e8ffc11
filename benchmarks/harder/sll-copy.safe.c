// A list is copied, and the copy has the same values in the same order.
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

static struct item *copy(const struct item *list) {
  if (!list)
    return NULL;
  struct item *head = push(NULL, list->value);
  struct item *tail = head;
  for (list = list->next; list; list = list->next) {
    tail->next = push(NULL, list->value);
    tail = tail->next;
  }
  return head;
}

int main(void) {
  struct item *list = NULL;
  while (__VERIFIER_nondet_int())
    list = push(list, __VERIFIER_nondet_int());
  struct item *twin = copy(list);
  struct item *a = list;
  struct item *b = twin;
  while (a && b) {
    assert(a->value == b->value);
    a = a->next;
    b = b->next;
  }
  assert(!a && !b);
  destroy(list);
  destroy(twin);
  return 0;
}
