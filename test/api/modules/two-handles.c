#include "two-handles.h"

#include <stdlib.h>

struct item { int value; struct item *next; };
struct bag { struct item *first; };

bag *bag_new(void) { return calloc(1, sizeof(bag)); }

void bag_add(bag *b, int value) {
  struct item *item = malloc(sizeof *item);
  *item = (struct item){value, b->first};
  b->first = item;
}

void bag_absorb(bag *into, bag *from) {
  while (from->first) {
    struct item *item = from->first;
    from->first = item->next;
#ifdef BUG
    item->next = NULL;
#else
    item->next = into->first;
#endif
    into->first = item;
  }
  free(from);
}

void bag_free(bag *b) {
  while (b->first) {
    struct item *item = b->first;
    b->first = item->next;
    free(item);
  }
  free(b);
}
