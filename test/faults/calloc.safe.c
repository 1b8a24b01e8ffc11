// Each calloc gives a fresh block of zeros.
#include <assert.h>
#include <stdlib.h>
extern int __VERIFIER_nondet_int(void);

int main(void) {
  int *blocks[2];
  for (int i = 0; i < 2; i++)
    blocks[i] = calloc(3, sizeof(int));
  blocks[0][2] = 5;
  int pick = __VERIFIER_nondet_int() != 0;
  assert(blocks[pick][2] == (pick ? 0 : 5));
  free(blocks[0]);
  free(blocks[1]);
}
