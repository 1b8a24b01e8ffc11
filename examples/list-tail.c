#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

struct node { int data; struct node *next; };

int main(void) {
  int n = __VERIFIER_nondet_int();
  struct node *head = calloc(1, sizeof *head), *tail = head;
  for (int i = 0; i < n; i++) {
    tail->data = 2;
    tail->next = calloc(1, sizeof *tail);
    tail = tail->next;
  }
  tail->data = 3;
  for (struct node *p = head; p != NULL; p = p->next)
    assert(p->data == (p->next != NULL ? 2 : 3));
}
