// A write that nothing reads is out of bounds.
#include <stdlib.h>

int main(void) {
  int **outer = malloc(sizeof *outer);
  *outer = malloc(2 * sizeof **outer);
  (*outer)[2] = 7;
  free(*outer);
  free(outer);
}
