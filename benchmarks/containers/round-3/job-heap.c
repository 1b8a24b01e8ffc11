/* A binary heap of pointers to jobs. Each job knows its position, so any can be cancelled or hurried. */
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

#define HEAP_LIMIT 65536u

struct job {
  int due;
  unsigned pos;
};

struct job_heap {
  struct job **a;
  unsigned n, room;
};

static void place(struct job_heap *h, unsigned pos, struct job *j) {
  h->a[pos] = j;
  j->pos = pos;
}

static void sift_up(struct job_heap *h, unsigned hole, struct job *j) {
  while (hole > 0) {
    unsigned parent = (hole - 1) >> 1;
    if (h->a[parent]->due <= j->due)
      break;
#ifdef BUG
    h->a[hole] = h->a[parent];
#else
    place(h, hole, h->a[parent]);
#endif
    hole = parent;
  }
  place(h, hole, j);
}

static void sift_down(struct job_heap *h, unsigned hole, struct job *j) {
  for (;;) {
    unsigned child = 2 * hole + 1;
    if (child >= h->n)
      break;
    if (child + 1 < h->n && h->a[child + 1]->due < h->a[child]->due)
      child++;
    if (j->due <= h->a[child]->due)
      break;
    place(h, hole, h->a[child]);
    hole = child;
  }
  place(h, hole, j);
}

static int heap_add(struct job_heap *h, struct job *j) {
  if (h->n == h->room) {
    unsigned room = h->room ? 2 * h->room : 8;
    struct job **a;
    if (room > HEAP_LIMIT || !(a = realloc(h->a, room * sizeof *a)))
      return -1;
    h->a = a;
    h->room = room;
  }
  sift_up(h, h->n++, j);
  return 0;
}

static void heap_erase(struct job_heap *h, struct job *j) {
  assert(j->pos < h->n && h->a[j->pos] == j);
  struct job *last = h->a[--h->n];
  if (last == j)
    return;
  if (last->due < j->due)
    sift_up(h, j->pos, last);
  else
    sift_down(h, j->pos, last);
}

int main(void) {
  struct job_heap h = {NULL, 0, 0};
  while (__VERIFIER_nondet_int()) {
    unsigned pick = (unsigned)__VERIFIER_nondet_int();
    int due = __VERIFIER_nondet_int();
    struct job *j;
    if (pick >= h.n) {
      if (!(j = malloc(sizeof *j)))
        break;
      j->due = due;
      if (heap_add(&h, j) < 0)
        free(j);
    } else if (j = h.a[pick], due < j->due) {
      j->due = due;
      sift_up(&h, j->pos, j);
    } else {
      heap_erase(&h, j);
      free(j);
    }
    assert(h.n <= h.room);
  }
  while (h.n > 0)
    free(h.a[--h.n]);
  free(h.a);
  return 0;
}
