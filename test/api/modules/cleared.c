#include "cleared.h"

#include <stdlib.h>

struct link { char *text; struct link *next; };

void fifo_init(struct fifo *f) { *f = (struct fifo){0}; }

void fifo_put(struct fifo *f, char *owned) {
  struct link *link = calloc(1, sizeof *link);
  link->text = owned;
  if (f->tail)
    f->tail->next = link;
  else
    f->head = link;
  f->tail = link;
}

char *fifo_take(struct fifo *f) {
  struct link *link = f->head;
  if (!link)
    return NULL;
  char *text = link->text;
  f->head = link->next;
  if (!f->head)
    f->tail = NULL;
  free(link);
  return text;
}

void fifo_clear(struct fifo *f) {
  while (f->head) {
    struct link *link = f->head;
    f->head = link->next;
    free(link->text);
    free(link);
  }
  f->is_sealed = 0;
#ifndef BUG
  f->tail = NULL;
#endif
}
