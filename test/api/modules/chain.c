#include "chain.h"

#include <stdlib.h>

struct cell *cons(struct cell *list, int value) {
  struct cell *cell = malloc(sizeof *cell);
  cell->value = value;
  cell->next = list;
  return cell;
}

struct cell *reverse(struct cell *list) {
  struct cell *done = NULL;
  while (list) {
    struct cell *next = list->next;
    list->next = done;
    done = list;
    list = next;
  }
  return done;
}

void drop(struct cell **list) {
  struct cell *first = *list;
#ifndef BUG
  if (!first)
    return;
#endif
  *list = first->next;
  free(first);
}

struct cell *find(struct cell *list, int value) {
  while (list && list->value != value)
    list = list->next;
  return list;
}

void dispose(struct cell *list) {
  while (list) {
    struct cell *next = list->next;
    free(list);
    list = next;
  }
}
