// A list of inputs is split around a pivot into a list of smaller values and a list of the rest.
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

struct node {
  int data;
  struct node *next;
};

static struct node *make(int data, struct node *next) {
  struct node *fresh = malloc(sizeof *fresh);
  fresh->data = data;
  fresh->next = next;
  return fresh;
}

int main(void) {
  int pivot = __VERIFIER_nondet_int();
  struct node *list = NULL;
  while (__VERIFIER_nondet_int())
    list = make(__VERIFIER_nondet_int(), list);
  struct node *smaller = NULL;
  struct node *rest = NULL;
  while (list != NULL) {
    struct node *moved = list;
    list = list->next;
    if (moved->data < pivot) {
      moved->next = smaller;
      smaller = moved;
    } else {
      moved->next = rest;
      rest = moved;
    }
  }
  for (struct node *p = smaller; p != NULL; p = p->next)
    assert(p->data < pivot);
  for (struct node *p = rest; p != NULL; p = p->next)
    assert(p->data >= pivot);
  return 0;
}
