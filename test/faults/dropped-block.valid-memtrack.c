// An allocation's result is only tested.
#include <stdlib.h>

int main(void) {
  (void)(calloc(1, 8) == NULL);
  exit(0);
}
