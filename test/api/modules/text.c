#include "text.h"

#include <stdlib.h>

size_t count_spaces(const char *text) {
  size_t count = 0;
  for (size_t at = 0; text[at]; at++) {
#ifdef BUG
    if (text[at] == '%')
      at++;
#endif
    count += text[at] == ' ';
  }
  return count;
}

int sum(size_t count, const int *values) {
  int total = 0;
  for (size_t at = 0; at < count; at++)
    total += values[at];
  return total;
}

void fill(unsigned char *out, size_t size, int (*next)(void *context), void *context) {
  for (size_t at = 0; at < size; at++)
    out[at] = next(context);
}

size_t position(const char *text, char wanted) { return text[0] == wanted ? 0 : (size_t)-1; }

char *initial(const char *text) {
  char *copy = calloc(2, 1);
  copy[0] = text[0];
  return copy;
}
