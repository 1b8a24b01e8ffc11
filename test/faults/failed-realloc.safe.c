// With --malloc-may-fail, a failed realloc leaves the old block to free.
#include <stdlib.h>

int main(void) {
  char *buffer = malloc(1);
  char *larger = realloc(buffer, 8);
  buffer = larger ? larger : buffer;
  free(buffer);
}
