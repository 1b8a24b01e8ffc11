// Pushing 0 to N - 1 onto a stack leaves a list that counts down to 0.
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
  int n = __VERIFIER_nondet_int();
  if (n < 0)
    return 0;
  struct node *top = NULL;
  for (int i = 0; i < n; i++)
    top = make(i, top);
  int remaining = n;
  for (struct node *p = top; p != NULL; p = p->next) {
    assert(p->data == remaining - 1);
    remaining = p->data;
  }
  assert(remaining == 0);
  return 0;
}
