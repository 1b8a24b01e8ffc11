// A list of the running maxima of a stream of inputs is sorted.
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
  struct node *head = make(__VERIFIER_nondet_int(), NULL);
  struct node *tail = head;
  while (__VERIFIER_nondet_int()) {
    int value = __VERIFIER_nondet_int();
    tail->next = make(value > tail->data ? value : tail->data, NULL);
    tail = tail->next;
  }
  for (struct node *p = head; p->next != NULL; p = p->next)
    assert(p->data <= p->next->data);
  return 0;
}
