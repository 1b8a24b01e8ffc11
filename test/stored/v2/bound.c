// A list of at most three nodes.
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

struct node {
  int data;
  struct node *next;
};

static struct node *push(struct node *list, int data) {
  struct node *node = malloc(sizeof *node);
  node->data = data;
  node->next = list;
  return node;
}

int main(void) {
  struct node *list = NULL;
  for (int i = 0; i < 3 && __VERIFIER_nondet_int(); i++)
    list = push(list, i + BUG);
  for (; list; list = list->next)
    assert(list->data < 3);
}
