// An array type keeps the length that it was declared with.
#include <assert.h>

int main(void) {
  int length = 2;
  int rows[3][length];
  length = 5;
  __typeof__(__typeof__(rows[0])) *row = rows;
  assert(sizeof *row == 2 * sizeof(int));
}
