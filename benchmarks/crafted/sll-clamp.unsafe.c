// A pass should clamp a list of positions to an input, but it skips the first node.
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
  int limit = __VERIFIER_nondet_int();
  struct node *head = NULL;
  for (int i = n; i > 0; i--)
    head = make(i - 1, head);
  for (struct node *p = head; p != NULL; p = p->next)
    if (p->data > limit && p != head)
      p->data = limit;
  int position = 0;
  for (struct node *p = head; p != NULL; p = p->next) {
    assert(p->data == (position > limit ? limit : position));
    position++;
  }
  return 0;
}
