// An array of any size, filled and read through pointers.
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
  int size = __VERIFIER_nondet_int();
  if (size < 1 || size > 100000)
    return 0;
  int *values = malloc(size * sizeof *values);
  for (int i = 0; i < size + BUG; i++)
    values[i] = 1;
  struct node *list = NULL;
  for (int *value = values; value < values + size; value++)
    list = push(list, *value);
  free(values);
}
