// A table of squares, which are computed by adding odd numbers. No engine guesses the product.
#include <assert.h>
#include <stdlib.h>
#include <unheap.h>

struct node { int index, square; struct node *next; };

int main(void) {
  struct node *head = NULL;
  int square = 0;
  /*@ loop invariant i >= 0 && square == i * i;
      loop invariant forall node g: g->index <= 1000 ==> g->square <= 1000000; */
  for (int i = 0; __VERIFIER_nondet_int(); i++) {
    struct node *fresh = malloc(sizeof *fresh);
    *fresh = (struct node){i, square, head};
    head = fresh;
    square += 2 * i + 1;
  }
  for (struct node *p = head; p; p = p->next)
    assert(p->index > 1000 || p->square <= 1000000);
}
