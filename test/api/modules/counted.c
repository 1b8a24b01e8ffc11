#include "counted.h"

#include <stdlib.h>

struct blob { int references, size; };

blob *blob_new(void) {
  blob *b = calloc(1, sizeof *b);
  b->references = 1;
  return b;
}

blob *blob_retain(blob *b) {
  b->references++;
  return b;
}

int blob_size(const blob *b) { return b->size; }

void blob_release(blob *b) {
#ifdef BUG
  if (--b->references <= 1)
#else
  if (--b->references == 0)
#endif
    free(b);
}
