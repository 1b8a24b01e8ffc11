// Two inputs alternate along a list.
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
  int even = __VERIFIER_nondet_int();
  int odd = __VERIFIER_nondet_int();
  struct node *head = make(even, NULL);
  struct node *tail = head;
  for (int i = 1; i < n; i++) {
    tail->next = make(i % 2 == 0 ? even : odd, NULL);
    tail = tail->next;
  }
  int isEven = 1;
  for (struct node *p = head; p != NULL; p = p->next) {
    assert(p->data == (isEven ? even : odd));
    isEven = !isEven;
  }
  return 0;
}
