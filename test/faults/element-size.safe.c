// A heap array of any length is filled within its bounds.
#include <stdlib.h>
extern int __VERIFIER_nondet_int(void);

int main(void) {
  int count = __VERIFIER_nondet_int();
  if (count < 1)
    return 0;
  short *items = malloc(count * sizeof *items);
  for (int i = 0; i < count; i++)
    items[i] = 0;
  free(items);
}
