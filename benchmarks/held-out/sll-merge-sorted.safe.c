// Two ascending lists are merged into one that ascends.
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

struct node {
  int key;
  struct node *next;
};

static struct node *push(struct node *list, int key) {
  struct node *node = malloc(sizeof *node);
  node->key = key;
  node->next = list;
  return node;
}

static void destroy(struct node *list) {
  while (list) {
    struct node *next = list->next;
    free(list);
    list = next;
  }
}

static struct node *ascending(void) {
  struct node *list = NULL;
  while (__VERIFIER_nondet_int()) {
    int key = __VERIFIER_nondet_int();
    if (!list || key <= list->key)
      list = push(list, key);
  }
  return list;
}

int main(void) {
  struct node *a = ascending(), *b = ascending();
  struct node *merged = NULL, *tail = NULL;
  while (a || b) {
    struct node *taken;
    if (!b || (a && a->key <= b->key)) {
      taken = a;
      a = a->next;
    } else {
      taken = b;
      b = b->next;
    }
    taken->next = NULL;
    if (tail)
      tail->next = taken;
    else
      merged = taken;
    tail = taken;
  }
  for (struct node *p = merged; p && p->next; p = p->next)
    assert(p->key <= p->next->key);
  destroy(merged);
  return 0;
}
