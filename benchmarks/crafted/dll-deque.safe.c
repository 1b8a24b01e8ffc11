// A deque grows by smaller inputs at the front and larger ones at the back, and stays linked and sorted.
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
  struct node *head = make(__VERIFIER_nondet_int(), NULL, NULL);
  struct node *tail = head;
  while (__VERIFIER_nondet_int()) {
    int value = __VERIFIER_nondet_int();
    if (value < head->data) {
      head->prev = make(value, NULL, head);
      head = head->prev;
    } else if (value > tail->data) {
      tail->next = make(value, tail, NULL);
      tail = tail->next;
    }
  }
  for (struct node *p = head; p != tail; p = p->next) {
    assert(p->next->prev == p);
    assert(p->data < p->next->data);
  }
  return 0;
}
