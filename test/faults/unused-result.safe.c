// Nested blocks whose contents nothing reads are accessed within bounds.
#include <stdlib.h>

int main(void) {
  int **outer = malloc(sizeof *outer);
  *outer = malloc(2 * sizeof **outer);
  (*outer)[1] = 7;
  free(*outer);
  free(outer);
}
