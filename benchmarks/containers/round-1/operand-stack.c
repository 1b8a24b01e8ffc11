/* The operand stack of a small interpreter. A value is nil, a number, or a string that it owns. */
#include <assert.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

extern int __VERIFIER_nondet_int(void);

#define STACK_LIMIT 4096

typedef enum { VAL_NIL, VAL_INT, VAL_STR } ValueType;

typedef struct {
  ValueType type;
  union {
    long integer;
    char *string;
  } as;
} Value;

typedef struct {
  Value *base;
  Value *top;
  int capacity;
} Stack;

static int depth(const Stack *stack) { return (int)(stack->top - stack->base); }

static void releaseValue(Value value) {
  if (value.type == VAL_STR) free(value.as.string);
}

static Value stringValue(const char *chars) {
  Value value = {.type = VAL_STR, .as.string = strdup(chars)};
  if (value.as.string == NULL) value.type = VAL_NIL;
  return value;
}

static Value copyValue(Value value) {
#ifndef BUG
  if (value.type == VAL_STR) return stringValue(value.as.string);
#endif
  return value;
}

static void initStack(Stack *stack) {
  stack->capacity = 4;
  stack->base = stack->top = malloc(sizeof(Value) * stack->capacity);
  if (stack->base == NULL) exit(1);
}

/* Takes the value, even when there is no room for it. */
static bool push(Stack *stack, Value value) {
  int used = depth(stack);
  if (used == stack->capacity) {
    Value *grown = used < STACK_LIMIT ? realloc(stack->base, sizeof(Value) * used * 2) : NULL;
    if (grown == NULL) {
      releaseValue(value);
      return false;
    }
    stack->base = grown;
    stack->top = grown + used;
    stack->capacity = used * 2;
  }
  *stack->top++ = value;
  return true;
}

static Value pop(Stack *stack) {
  assert(stack->top > stack->base);
  return *--stack->top;
}

int main(void) {
  Stack stack;
  initStack(&stack);
  while (__VERIFIER_nondet_int()) {
    int op = __VERIFIER_nondet_int();
    if (op == 1) {
      push(&stack, stringValue("word"));
    } else if (op == 2 && depth(&stack) >= 1) {
      push(&stack, copyValue(stack.top[-1]));
    } else if (op == 3 && depth(&stack) >= 2) {
      Value a = pop(&stack);
      Value b = pop(&stack);
      push(&stack, a);
      push(&stack, b);
    } else if (op == 4 && depth(&stack) >= 1) {
      Value value = pop(&stack);
      assert(value.type == VAL_NIL || value.type == VAL_INT || value.type == VAL_STR);
      releaseValue(value);
    } else if (push(&stack, (Value){VAL_INT, {.integer = op}})) {
      assert(stack.top[-1].type == VAL_INT);
    }
  }
  while (depth(&stack) > 0) releaseValue(pop(&stack));
  free(stack.base);
  return 0;
}
