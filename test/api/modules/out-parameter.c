#include "out-parameter.h"

#include <stdlib.h>

struct ring { int *cells; size_t capacity, used; };

enum status ring_open(size_t capacity, struct ring **out) {
  if (capacity == 0 || capacity > 1000)
    return RING_INVALID;
  struct ring *ring = malloc(sizeof *ring);
  ring->cells = malloc(capacity * sizeof(int));
  ring->capacity = capacity;
  ring->used = 0;
  *out = ring;
  return RING_OK;
}

enum status ring_put(struct ring *ring, int value) {
#ifdef BUG
  if (ring->used > ring->capacity)
#else
  if (ring->used == ring->capacity)
#endif
    return RING_FULL;
  ring->cells[ring->used++] = value;
  return RING_OK;
}

void ring_close(struct ring **ring) {
  free((*ring)->cells);
  free(*ring);
  *ring = NULL;
}
