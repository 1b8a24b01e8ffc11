#include "timers.h"

#include <stdlib.h>

struct timer { unsigned long deadline; void (*fire)(void *); void *context; timer *next; };
struct timers { timer *soonest; };

timers *timers_create(void) { return calloc(1, sizeof(timers)); }

timer *timers_add(timers *all, unsigned long deadline, void (*fire)(void *), void *context) {
  timer **link = &all->soonest;
  while (*link && (*link)->deadline <= deadline)
    link = &(*link)->next;
  timer *one = malloc(sizeof *one);
  if (!one)
    return NULL;
  one->deadline = deadline;
  one->fire = fire;
  one->context = context;
  one->next = *link;
  return *link = one;
}

void timers_cancel(timers *all, timer *one) {
  for (timer **link = &all->soonest; *link; link = &(*link)->next)
    if (*link == one) {
      *link = one->next;
      free(one);
#ifndef BUG
      return;
#endif
    }
}

int timers_advance(timers *all, unsigned long now) {
  int fired = 0;
  while (all->soonest && all->soonest->deadline <= now) {
    timer *due = all->soonest;
    all->soonest = due->next;
    due->fire(due->context);
    free(due);
    fired = 1;
  }
  return fired;
}

void timers_destroy(timers *all) {
  while (all->soonest)
    timers_cancel(all, all->soonest);
  free(all);
}
