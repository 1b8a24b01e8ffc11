#include "owner.h"

#include <stdlib.h>

struct job { int cost; struct job *next; };
struct pile { struct job *top; };

struct job *job_new(int cost) {
  struct job *job = calloc(1, sizeof *job);
  job->cost = cost;
  return job;
}

void job_free(struct job *job) { free(job); }
struct pile *pile_new(void) { return calloc(1, sizeof(struct pile)); }

void pile_put(struct pile *pile, struct job *job) {
  job->next = pile->top;
  pile->top = job;
}

struct job *pile_take(struct pile *pile) {
  struct job *job = pile->top;
  if (job) {
    pile->top = job->next;
    job->next = NULL;
  }
  return job;
}

void pile_free(struct pile *pile) {
#ifdef BUG
  if (pile->top)
#else
  while (pile->top)
#endif
    job_free(pile_take(pile));
  free(pile);
}
