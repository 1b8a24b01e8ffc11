#include "by-value.h"

#include <stdlib.h>
#include <string.h>

span span_new(size_t size) {
  span s = {malloc(size), size};
  return s;
}

void span_zero(span *s, size_t start, size_t count) {
#ifdef BUG
  memset(s->bytes + start, 0, count + 1);
#else
  memset(s->bytes + start, 0, count);
#endif
}

void span_free(span s) { free(s.bytes); }
