// A cursor walks a ring with a sentinel, inserting and deleting, and the links stay mutual.
// Bug: an insertion leaves the successor's back link as it was.
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

struct cell {
  int value;
  struct cell *prev, *next;
};

static void insertAfter(struct cell *at, int value) {
  struct cell *cell = malloc(sizeof *cell);
  cell->value = value;
  cell->prev = at;
  cell->next = at->next;
  if (at->next == at)
    at->prev = cell;
  at->next = cell;
}

static void erase(struct cell *cell) {
  assert(cell->prev->next == cell && cell->next->prev == cell);
  cell->prev->next = cell->next;
  cell->next->prev = cell->prev;
  free(cell);
}

int main(void) {
  struct cell *ring = malloc(sizeof *ring);
  ring->value = 0;
  ring->prev = ring->next = ring;
  struct cell *cursor = ring;
  while (__VERIFIER_nondet_int()) {
    int command = __VERIFIER_nondet_int();
    if (command == 1)
      cursor = cursor->next;
    else if (command == 2 && cursor->next != ring)
      erase(cursor->next);
    else if (command > 2)
      insertAfter(cursor, command);
  }
  while (ring->next != ring) {
    assert(ring->next->value > 2);
    erase(ring->next);
  }
  free(ring);
  return 0;
}
