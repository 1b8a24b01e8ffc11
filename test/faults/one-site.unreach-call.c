// Only the first cell from an allocation site holds 1, but the last is checked.
#include <assert.h>
#include <stdlib.h>
extern int __VERIFIER_nondet_int(void);

struct cell {
  int mark;
  struct cell *next;
};

int main(void) {
  struct cell *first = NULL, *last = NULL;
  do {
    struct cell *fresh = malloc(sizeof *fresh);
    *fresh = (struct cell){first == NULL, last};
    first = first ? first : fresh;
    last = fresh;
  } while (__VERIFIER_nondet_int());
  assert(last->mark == 1);
  exit(0);
}
