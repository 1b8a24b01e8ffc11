/* Audio frames that wait in a queue and, once played, are kept on a short list of spares for reuse. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

extern int __VERIFIER_nondet_int(void);

#define MAX_SPARE   4
#define MAX_QUEUED  256
#define MAX_SAMPLES 4096

typedef enum { FRAME_SPARE, FRAME_HELD, FRAME_QUEUED } frame_state;

typedef struct frame_s frame;
struct frame_s {
  frame* next;
  frame_state state;
  int capacity;
  int nsamples;
  short* pcm;
};

typedef struct {
  frame* spare;
  frame* head;
  frame** tailp;
  int nspare;
  int nqueued;
} frame_pool;

static frame* pool_acquire(frame_pool* pool, int nsamples) {
  frame* f = pool->spare;
  if (f) {
    assert(f->state == FRAME_SPARE);
    pool->spare = f->next;
    pool->nspare--;
  } else {
    f = calloc(1, sizeof(frame));
  }
  if (f->capacity < nsamples) {
    free(f->pcm);
    f->pcm = malloc(sizeof(short) * nsamples);
    f->capacity = nsamples;
  }
  f->nsamples = nsamples;
  f->state = FRAME_HELD;
  return f;
}

static void frame_destroy(frame* f) {
  free(f->pcm);
  free(f);
}

static void pool_release(frame_pool* pool, frame* f) {
  assert(f->state == FRAME_HELD);
  if (pool->nspare >= MAX_SPARE) {
    frame_destroy(f);
    return;
  }
  f->state = FRAME_SPARE;
  f->next = pool->spare;
  pool->spare = f;
  pool->nspare++;
}

static int pool_enqueue(frame_pool* pool, frame* f) {
  if (pool->nqueued == MAX_QUEUED) return 0;
  f->state = FRAME_QUEUED;
  f->next = NULL;
  *pool->tailp = f;
  pool->tailp = &f->next;
  pool->nqueued++;
  return 1;
}

static frame* pool_dequeue(frame_pool* pool) {
  frame* f = pool->head;
  if (!f) return NULL;
  pool->head = f->next;
#ifndef BUG
  if (!pool->head) pool->tailp = &pool->head;
#endif
  pool->nqueued--;
  f->state = FRAME_HELD;
  return f;
}

static void pool_trim(frame_pool* pool) {
  for (; pool->spare; pool->nspare--) {
    frame* f = pool->spare;
    pool->spare = f->next;
    frame_destroy(f);
  }
  assert(pool->nspare == 0);
}

int main(void) {
  frame_pool pool = {.tailp = &pool.head};
  frame* f;
  while (__VERIFIER_nondet_int()) {
    switch (__VERIFIER_nondet_int()) {
      case 1: {
        int n = __VERIFIER_nondet_int();
        if (n <= 0 || n > MAX_SAMPLES) break;
        f = pool_acquire(&pool, n);
        memset(f->pcm, 0, sizeof(short) * n);
        if (!pool_enqueue(&pool, f)) pool_release(&pool, f);
        break;
      }
      case 2:
        if ((f = pool_dequeue(&pool)) == NULL) break;
        for (int i = 0; i < f->nsamples; i++) f->pcm[i] /= 2;
        pool_release(&pool, f);
        break;
      case 3:
        pool_trim(&pool);
        break;
    }
  }
  while ((f = pool_dequeue(&pool)) != NULL) frame_destroy(f);
  assert(pool.nqueued == 0);
  pool_trim(&pool);
  return 0;
}
