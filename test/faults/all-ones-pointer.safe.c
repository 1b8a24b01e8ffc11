// A pointer whose bits are all set is the pointer made from -1.
#include <assert.h>
#include <string.h>

int main(void) {
  void *filled;
  memset(&filled, 0xff, sizeof filled);
  union {
    long number;
    void *pointer;
  } punned = {-1};
  assert(filled == (void *)-1 && punned.pointer == (void *)-1);
}
