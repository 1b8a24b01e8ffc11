// Every occurrence of one value is unlinked from a list and freed.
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

static struct item *remove_all(struct item *list, int value) {
  struct item *previous = NULL;
  struct item *item = list;
  while (item) {
    struct item *next = item->next;
    if (item->value == value) {
      if (previous)
        previous->next = next;
      else
        list = next;
      free(item);
    } else {
      previous = item;
    }
    item = next;
  }
  return list;
}

int main(void) {
  struct item *list = NULL;
  while (__VERIFIER_nondet_int())
    list = push(list, __VERIFIER_nondet_int());
  int unwanted = __VERIFIER_nondet_int();
  list = remove_all(list, unwanted);
  for (struct item *item = list; item; item = item->next)
    assert(item->value != unwanted);
  destroy(list);
  return 0;
}
