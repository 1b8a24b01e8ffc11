// Equal neighbours are removed from a list, so that none are left.
// Bug: the walk moves on after a removal, and misses a third copy.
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

int main(void) {
  struct node *list = NULL;
  while (__VERIFIER_nondet_int())
    list = push(list, __VERIFIER_nondet_int());

  struct node *p = list;
  while (p && p->next) {
    if (p->key == p->next->key) {
      struct node *copy = p->next;
      p->next = copy->next;
      free(copy);
      p = p->next;
    } else {
      p = p->next;
    }
  }
  for (p = list; p && p->next; p = p->next)
    assert(p->key != p->next->key);
  destroy(list);
  return 0;
}
