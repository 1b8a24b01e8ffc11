// A doubly linked list of the positions 0 to N reads the same forwards and backwards.
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

struct node {
  int data;
  struct node *prev;
  struct node *next;
};

static struct node *make(int data, struct node *prev, struct node *next) {
  struct node *fresh = malloc(sizeof *fresh);
  fresh->data = data;
  fresh->prev = prev;
  fresh->next = next;
  return fresh;
}

int main(void) {
  int n = __VERIFIER_nondet_int();
  struct node *head = make(0, NULL, NULL);
  struct node *tail = head;
  for (int i = 0; i < n; i++) {
    tail->next = make(i + 1, tail, NULL);
    tail = tail->next;
  }
  int position = -1;
  for (struct node *p = head; p != NULL; p = p->next) {
    assert(p->data - 1 == position);
    position = p->data;
  }
  for (struct node *p = tail; p != NULL; p = p->prev) {
    assert(p->data == position);
    position--;
  }
  assert(position == -1);
  return 0;
}
