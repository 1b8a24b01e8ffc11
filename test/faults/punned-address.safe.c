// An address comes back as the same pointer through a union.
#include <assert.h>

int main(void) {
  int cell = 0;
  union {
    long number;
    int *pointer;
  } punned = {(long)&cell};
  assert(punned.pointer == &cell);
}
