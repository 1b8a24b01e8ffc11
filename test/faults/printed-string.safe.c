// A string is printed before it is freed.
#include <stdio.h>
#include <stdlib.h>

int main(void) {
  char *text = calloc(4, 1);
  printf("[%s]\n", text);
  free(text);
}
