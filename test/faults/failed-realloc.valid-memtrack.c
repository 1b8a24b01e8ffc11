// With --malloc-may-fail, a failed realloc overwrites the only pointer.
#include <stdlib.h>

int main(void) {
  char *buffer = malloc(1);
  char *larger = realloc(buffer, 8);
  buffer = larger;
  free(buffer);
}
