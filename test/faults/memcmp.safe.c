// memcmp finds equal arrays equal.
#include <assert.h>
#include <string.h>
extern int __VERIFIER_nondet_int(void);

int main(void) {
  char byte = __VERIFIER_nondet_int();
  char left[3] = {1, byte, 3}, right[3] = {1, byte, 3};
  assert(memcmp(left, right, 3) == 0);
}
