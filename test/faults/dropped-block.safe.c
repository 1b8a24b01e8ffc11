// An allocation's result goes straight to free.
#include <stdlib.h>

int main(void) {
  free(calloc(1, 8));
  exit(0);
}
