/* Values that are numbers, strings or lists of values, built from the inside out on a linked stack. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

extern int __VERIFIER_nondet_int(void);

typedef enum { VAL_NUMBER, VAL_STRING, VAL_LIST } val_kind;

typedef struct val val;
struct val {
  val_kind kind;
  val *next;
  union {
    long number;
    char *string;
    struct {
      val *first, *last;
    } list;
  } as;
};

static val *val_new(val_kind kind) {
  val *v = calloc(1, sizeof(val));
  if (!v) exit(2);
  v->kind = kind;
  return v;
}

static val *val_string(const char *s) {
  val *v = val_new(VAL_STRING);
  v->as.string = malloc(strlen(s) + 1);
  if (!v->as.string) exit(2);
  strcpy(v->as.string, s);
  return v;
}

static void val_append(val *list, val *item) {
  assert(list->kind == VAL_LIST && !item->next);
  if (list->as.list.last) list->as.list.last->next = item;
  else list->as.list.first = item;
  list->as.list.last = item;
}

static val *val_shift(val *list) {
  val *item = list->as.list.first;
  if (!item) return NULL;
  list->as.list.first = item->next;
#ifndef BUG
  if (!item->next) list->as.list.last = NULL;
#endif
  item->next = NULL;
  return item;
}

/* Frees a value and those that follow it. */
static void val_free(val *v) {
  while (v) {
    val *next = v->next;
    switch (v->kind) {
    case VAL_NUMBER: break;
    case VAL_STRING: free(v->as.string); break;
    case VAL_LIST: val_free(v->as.list.first); break;
    default: assert(0);
    }
    free(v);
    v = next;
  }
}

static void push(val **stack, val *v) {
  if (!v) return;
  v->next = *stack;
  *stack = v;
}

static val *pop(val **stack) {
  val *v = *stack;
  if (v) {
    *stack = v->next;
    v->next = NULL;
  }
  return v;
}

int main(void) {
  val *stack = NULL, *v;
  while (__VERIFIER_nondet_int()) {
    int op = __VERIFIER_nondet_int();
    switch (op) {
    case 0: val_free(pop(&stack)); break;
    case 1: push(&stack, val_new(VAL_LIST)); break;
    case 2:
      v = pop(&stack);
      if (stack && stack->kind == VAL_LIST) val_append(stack, v);
      else push(&stack, v);
      break;
    case 3:
      if (stack && stack->kind == VAL_LIST) push(&stack, val_shift(stack));
      break;
    case 4: push(&stack, val_string("name")); break;
    default:
      push(&stack, val_new(VAL_NUMBER));
      stack->as.number = op;
    }
  }
  val_free(stack);
  return 0;
}
