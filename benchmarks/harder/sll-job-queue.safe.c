// Jobs pass through a queue, and none has done more steps than it needs.
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

struct job {
  int done;
  int needed;
  struct job *next;
};

struct queue {
  struct job *head;
  struct job *tail;
};

static void enqueue(struct queue *queue, struct job *job) {
  job->next = NULL;
  if (queue->tail)
    queue->tail->next = job;
  else
    queue->head = job;
  queue->tail = job;
}

static struct job *dequeue(struct queue *queue) {
  struct job *job = queue->head;
  queue->head = job->next;
  if (!queue->head)
    queue->tail = NULL;
  return job;
}

int main(void) {
  struct queue queue = {NULL, NULL};
  while (__VERIFIER_nondet_int()) {
    int needed = __VERIFIER_nondet_int();
    if (needed < 1 || needed > 1000)
      continue;
    struct job *job = malloc(sizeof *job);
    job->done = 0;
    job->needed = needed;
    enqueue(&queue, job);
  }
  while (queue.head) {
    struct job *job = dequeue(&queue);
    job->done++;
    assert(job->done <= job->needed);
    if (job->done < job->needed)
      enqueue(&queue, job);
    else
      free(job);
  }
  return 0;
}
