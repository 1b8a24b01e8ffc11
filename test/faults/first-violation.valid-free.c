// realloc is given the middle of a block, and the leak that would follow is not the violation.
#include <stdlib.h>

int main(void) {
  char *block = malloc(4);
  block = realloc(block + 1, 8);
  free(block);
}
