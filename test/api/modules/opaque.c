#include "opaque.h"

#include <stdlib.h>

struct node { int value; struct node *next; };
struct stack { struct node *top; };

stack_t *f4(void) { return calloc(1, sizeof(stack_t)); }

void f3(stack_t *s, int value) {
  struct node *fresh = malloc(sizeof *fresh);
  fresh->value = value;
  fresh->next = s->top;
  s->top = fresh;
}

int f1(stack_t *s, int *top) {
  struct node *old = s->top;
  if (!old)
    return 0;
  *top = old->value;
#ifdef BUG
  if (old->next && old->next->next)
    free(old->next);
#endif
  s->top = old->next;
  free(old);
  return 1;
}

void f2(stack_t *s) {
  for (int ignored; f1(s, &ignored);) {}
  free(s);
}
