// A ring should hold the positions 0 to N - 1, but the sentinel keeps pointing back at the first node.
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
  struct node *ring = make(-1, NULL, NULL);
  ring->prev = ring;
  ring->next = ring;
  for (int i = 0; i < n; i++) {
    struct node *fresh = make(i, ring->prev, ring);
    ring->prev->next = fresh;
    if (ring->prev == ring)
      ring->prev = fresh;
  }
  int position = 0;
  for (struct node *p = ring->next; p != ring; position++) {
    struct node *next = p->next;
    assert(p->data == position);
    free(p);
    p = next;
  }
  free(ring);
  return 0;
}
