// A string is printed after it is freed.
#include <stdio.h>
#include <stdlib.h>

int main(void) {
  char *text = calloc(4, 1);
  free(text);
  printf("[%s]\n", text);
}
