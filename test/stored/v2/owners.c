// A list that is freed without a leak.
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
  while (__VERIFIER_nondet_int())
    list = push(list, __VERIFIER_nondet_int());
  while (list) {
    struct node *next = list->next;
    if (!BUG || list->data != 7)
      free(list);
    list = next;
  }
}
