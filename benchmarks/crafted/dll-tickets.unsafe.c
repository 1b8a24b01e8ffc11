// A queue should serve tickets in order, but a departure also forgets the node behind the second.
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
  int issued = 0;
  int served = 0;
  struct node *head = NULL;
  struct node *tail = NULL;
  while (__VERIFIER_nondet_int()) {
    if (__VERIFIER_nondet_int() && issued < n) {
      struct node *fresh = make(issued++, tail, NULL);
      if (head == NULL)
        head = fresh;
      else
        tail->next = fresh;
      tail = fresh;
    } else if (head != NULL) {
      struct node *first = head;
      assert(first->data == served);
      served++;
      head = first->next;
      if (head == NULL)
        tail = NULL;
      else
        head->next = NULL;
      free(first);
    }
  }
  return 0;
}
