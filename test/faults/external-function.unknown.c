// Whether the assertion holds depends on a function without a body.
#include <assert.h>

void fill(int *cell);

int main(void) {
  int cell = 0;
  fill(&cell);
  assert(cell == 0);
}
