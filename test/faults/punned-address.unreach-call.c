// An address comes back as a pointer through a union, so the assertion fails in a real run.
#include <assert.h>

int main(void) {
  int cell = 0;
  union {
    long number;
    int *pointer;
  } punned = {(long)&cell};
  assert(punned.pointer != &cell);
}
