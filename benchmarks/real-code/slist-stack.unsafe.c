// The top node is freed before it is unlinked (unreach-call and valid-memsafety).
#include <assert.h>
#include <stdlib.h>
#include <sys/queue.h>

extern int __VERIFIER_nondet_int(void);

struct job {
  int priority;
  SLIST_ENTRY(job) link;
};
SLIST_HEAD(stack, job);

int main(void) {
  struct stack jobs = SLIST_HEAD_INITIALIZER(jobs);
  struct job *job;
  while (__VERIFIER_nondet_int()) {
    int priority = __VERIFIER_nondet_int();
    job = malloc(sizeof *job);
    job->priority = priority < 0 ? 0 : priority;
    SLIST_INSERT_HEAD(&jobs, job, link);
  }
  SLIST_FOREACH(job, &jobs, link)
    assert(job->priority >= 0);
  while (!SLIST_EMPTY(&jobs)) {
    job = SLIST_FIRST(&jobs);
    free(job);
    SLIST_REMOVE_HEAD(&jobs, link);
  }
  return 0;
}
