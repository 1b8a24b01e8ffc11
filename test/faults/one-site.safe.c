// Cells from one allocation site keep their own values.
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
  assert(first->mark == 1);
  exit(0);
}
