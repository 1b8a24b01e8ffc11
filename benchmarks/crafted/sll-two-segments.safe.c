// The first M nodes of a list hold one input, and the others hold another.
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
  int m = __VERIFIER_nondet_int();
  int front = __VERIFIER_nondet_int();
  int back = __VERIFIER_nondet_int();
  struct node *head = NULL;
  while (__VERIFIER_nondet_int())
    head = make(back, head);
  for (int i = 0; i < m; i++)
    head = make(front, head);
  int passed = 0;
  for (struct node *p = head; p != NULL; p = p->next) {
    assert(p->data == (passed < m ? front : back));
    if (passed < m)
      passed++;
  }
  return 0;
}
