// Keys above a limit are unlinked through a pointer to the link.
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

static void removeAbove(struct node **link, int limit) {
  while (*link) {
    struct node *node = *link;
    if (node->key > limit) {
      *link = node->next;
      free(node);
    } else {
      link = &node->next;
    }
  }
}

int main(void) {
  struct node *list = NULL;
  while (__VERIFIER_nondet_int())
    list = push(list, __VERIFIER_nondet_int());
  int limit = __VERIFIER_nondet_int();
  removeAbove(&list, limit);
  for (struct node *p = list; p; p = p->next)
    assert(p->key <= limit);
  destroy(list);
  return 0;
}
