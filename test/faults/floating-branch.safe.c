// No run fails, but only floating-point arithmetic shows it.
#include <assert.h>
extern int __VERIFIER_nondet_int(void);

int main(void) {
  double half = (__VERIFIER_nondet_int() % 100) / 2.0;
  assert(half < 50);
}
