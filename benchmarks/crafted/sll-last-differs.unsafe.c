// A list of N nodes that hold 2 should end in a node that holds 3, but the third node holds 3 too.
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

struct node {
  int data;
  struct node *next;
};

int main(void) {
  int n = __VERIFIER_nondet_int();
  struct node *head = malloc(sizeof *head);
  struct node *last = head;
  for (int i = 0; i < n; i++) {
    last->data = i == 2 ? 3 : 2;
    last->next = malloc(sizeof *last);
    last = last->next;
  }
  last->data = 3;
  last->next = NULL;
  for (struct node *p = head; p != NULL; p = p->next)
    assert(p->data == (p->next != NULL ? 2 : 3));
  return 0;
}
