// A pointer to objects of size 0 does not move.
#include <assert.h>

int main(void) {
  struct empty {
  } object, *next = &object, *previous;
  previous = next++;
  assert(previous == next);
}
