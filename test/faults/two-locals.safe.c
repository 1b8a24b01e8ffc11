// Two local arrays have storage of their own.
#include <assert.h>

static void set(int *cell, int value) { *cell = value; }

int main(void) {
  int first[1], second[1];
  set(first, 1);
  set(second, 2);
  assert(first[0] == 1);
}
