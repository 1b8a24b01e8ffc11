#include "held.h"

#include <stdlib.h>

int vec_init(struct vec *v, int capacity) {
  if (capacity <= 0 || capacity > 1000)
    return -1;
  v->data = malloc(capacity * sizeof(int));
  v->length = 0;
  v->capacity = capacity;
  return 0;
}

void vec_push(struct vec *v, int value) {
  if (v->length == v->capacity) {
    v->capacity *= 2;
#ifdef BUG
    v->data = realloc(v->data, v->capacity);
#else
    v->data = realloc(v->data, v->capacity * sizeof(int));
#endif
  }
  v->data[v->length++] = value;
}

int vec_get(const struct vec *v, int i) { return v->data[i]; }
void vec_clear(struct vec *v) { v->length = 0; }
void vec_release(struct vec *v) { free(v->data); }
