#include "bitmap.h"

#include <stdlib.h>

struct bitmap { size_t count; unsigned *words; };

int bitmap_make(bitmap **made, size_t bits) {
  bitmap *map = malloc(sizeof *map);
  if (!map)
    return -1;
  map->count = (bits + 31) / 32;
  map->words = calloc(map->count, sizeof *map->words);
  *made = map;
  return 0;
}

bool bitmap_set(bitmap *map, size_t bit) {
  if (bit / 32 >= map->count)
    return false;
  map->words[bit / 32] |= 1u << bit % 32;
  return true;
}

bool bitmap_test(const bitmap *map, size_t bit) { return bit / 32 < map->count && map->words[bit / 32] >> bit % 32 & 1; }

bool bitmap_merge(bitmap *into, const bitmap *from) {
#ifndef BUG
  if (from->count > into->count)
    return false;
#endif
  for (size_t at = 0; at < from->count; at++)
    into->words[at] |= from->words[at];
  return true;
}

void bitmap_drop(bitmap *map) {
  free(map->words);
  free(map);
}
