// Each entry of a stack stores the least value below it, so the top bounds them all.
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

struct entry {
  int value, least;
  struct entry *below;
};

static struct entry *push(struct entry *top, int value) {
  struct entry *entry = malloc(sizeof *entry);
  entry->value = value;
  entry->least = top && top->least < value ? top->least : value;
  entry->below = top;
  return entry;
}

static struct entry *pop(struct entry *top) {
  struct entry *below = top->below;
  free(top);
  return below;
}

int main(void) {
  struct entry *top = NULL;
  while (__VERIFIER_nondet_int()) {
    if (top && !__VERIFIER_nondet_int())
      top = pop(top);
    else
      top = push(top, __VERIFIER_nondet_int());
  }
  for (struct entry *entry = top; entry; entry = entry->below)
    assert(top->least <= entry->value);
  while (top)
    top = pop(top);
  return 0;
}
