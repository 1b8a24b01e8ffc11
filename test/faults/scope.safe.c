// A pointer to a local is used while the local lives.
#include <assert.h>
#include <stdlib.h>

int main(void) {
  int outer = 1, *cell;
  for (int i = 0; i < 2; i++) {
    int inner = i;
    cell = i ? &inner : &outer;
    assert(*cell == 1);
  }
  free(NULL);
}
