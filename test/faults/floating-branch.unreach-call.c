// The last value reaches the limit, which only floating-point arithmetic shows.
#include <assert.h>
extern int __VERIFIER_nondet_int(void);

int main(void) {
  double half = (__VERIFIER_nondet_int() % 100) / 2.0;
  assert(half < 49.5);
}
