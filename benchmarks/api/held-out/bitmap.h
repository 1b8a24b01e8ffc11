/* A set of small numbers, as an array of words. */
#include <stdbool.h>
#include <stddef.h>
typedef struct bitmap bitmap;
/*@ requires bits <= 1000000; */
int bitmap_make(bitmap **made, size_t bits);
bool bitmap_set(bitmap *map, size_t bit);
bool bitmap_test(const bitmap *map, size_t bit);
bool bitmap_merge(bitmap *into, const bitmap *from);
void bitmap_drop(bitmap *map);
