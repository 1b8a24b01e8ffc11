// A descending list.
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
  for (int n = __VERIFIER_nondet_int(), i = 0; i < n; i++)
    list = push(list, BUG ? i % 3 : i);
  for (; list && list->next; list = list->next)
    assert(list->data > list->next->data);
}
