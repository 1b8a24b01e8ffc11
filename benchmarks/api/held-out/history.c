#include "history.h"

#include <stdlib.h>
#include <string.h>

struct edit { char *text; struct edit *below; };

static void forget(struct edit **stack) {
  while (*stack) {
    struct edit *top = *stack;
    *stack = top->below;
    free(top->text);
    free(top);
  }
}

static const char *move_top(struct edit **from, struct edit **to) {
  struct edit *top = *from;
  if (!top)
    return NULL;
  *from = top->below;
  top->below = *to;
  *to = top;
  return top->text;
}

void history_setup(struct history *h) { h->done = h->undone = NULL; }

int history_record(struct history *h, const char *text) {
  struct edit *edit = malloc(sizeof *edit);
  if (!edit)
    return -1;
  edit->text = strdup(text);
  edit->below = h->done;
  h->done = edit;
#ifdef BUG
  h->undone = NULL;
#else
  forget(&h->undone);
#endif
  return 0;
}

const char *history_undo(struct history *h) { return move_top(&h->done, &h->undone); }
const char *history_redo(struct history *h) { return move_top(&h->undone, &h->done); }

void history_teardown(struct history *h) {
  forget(&h->done);
  forget(&h->undone);
}
