// realloc is given the start of a block.
#include <stdlib.h>

int main(void) {
  char *block = malloc(4);
  block = realloc(block, 8);
  free(block);
}
