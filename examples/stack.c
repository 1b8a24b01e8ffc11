// A module without a main, for --api. With -DBUG, stack_free leaks.
#include "stack.h"

#include <stdlib.h>

struct node { int value; struct node *next; };
struct stack { struct node *top; };

struct stack *stack_new(void) { return calloc(1, sizeof(struct stack)); }
int stack_is_empty(const struct stack *stack) { return stack->top == NULL; }

void stack_push(struct stack *stack, int value) {
  struct node *node = malloc(sizeof *node);
  *node = (struct node){value, stack->top};
  stack->top = node;
}

int stack_pop(struct stack *stack) {
  struct node old = *stack->top;
  free(stack->top);
  stack->top = old.next;
  return old.value;
}

void stack_free(struct stack *stack) {
#ifdef BUG
  if (!stack_is_empty(stack))
#else
  while (!stack_is_empty(stack))
#endif
    stack_pop(stack);
  free(stack);
}
