// A stack whose size is counted.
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
  int size = 0;
  while (__VERIFIER_nondet_int()) {
    if (list && __VERIFIER_nondet_int()) {
      list = list->next;
      size -= !BUG;
    } else {
      list = push(list, 0);
      size++;
    }
  }
  for (; list; list = list->next)
    size--;
  assert(size == 0);
}
