#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

struct node { int data; struct node *next; };

int main(void) {
  int n = __VERIFIER_nondet_int();
  struct node *list = NULL;
  for (int i = 0; i < n; i++) {
    struct node *fresh = malloc(sizeof *fresh);
    fresh->data = i;
    fresh->next = list;
    list = fresh;
  }
  for (struct node *p = list; p != NULL && p->next != NULL; p = p->next)
    assert(p->data > p->next->data);
}
