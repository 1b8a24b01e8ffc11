/* A double-ended queue in a circular array that doubles. Its size is a power of two. */
#include <assert.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

extern int __VERIFIER_nondet_int(void);

#define DEQUE_MAX_CAP ((size_t)1 << 20)

struct deque {
  void **slots;
  size_t cap;
  size_t head;
  size_t len;
};

static bool deque_init(struct deque *dq) {
  dq->cap = 4;
  dq->head = dq->len = 0;
  dq->slots = malloc(dq->cap * sizeof(void *));
  return dq->slots != NULL;
}

static size_t wrap(const struct deque *dq, size_t i) { return i & (dq->cap - 1); }

static bool make_room(struct deque *dq) {
  if (dq->len < dq->cap) return true;
  if (dq->cap >= DEQUE_MAX_CAP) return false;
  void **slots = malloc(2 * dq->cap * sizeof(void *));
  if (!slots) return false;
  size_t upper = dq->cap - dq->head;
  memcpy(slots, dq->slots + dq->head, upper * sizeof(void *));
#ifdef BUG
  memcpy(slots + upper, dq->slots + dq->head, dq->head * sizeof(void *));
#else
  memcpy(slots + upper, dq->slots, dq->head * sizeof(void *));
#endif
  free(dq->slots);
  dq->slots = slots;
  dq->head = 0;
  dq->cap *= 2;
  return true;
}

static bool deque_push_back(struct deque *dq, void *item) {
  if (!make_room(dq)) return false;
  dq->slots[wrap(dq, dq->head + dq->len)] = item;
  dq->len++;
  return true;
}

static bool deque_push_front(struct deque *dq, void *item) {
  if (!make_room(dq)) return false;
  dq->head = wrap(dq, dq->head + dq->cap - 1);
  dq->slots[dq->head] = item;
  dq->len++;
  return true;
}

static bool deque_pop_front(struct deque *dq, void **item) {
  if (dq->len == 0) return false;
  *item = dq->slots[dq->head];
  dq->head = wrap(dq, dq->head + 1);
  dq->len--;
  return true;
}

static bool deque_pop_back(struct deque *dq, void **item) {
  if (dq->len == 0) return false;
  dq->len--;
  *item = dq->slots[wrap(dq, dq->head + dq->len)];
  return true;
}

int main(void) {
  struct deque dq;
  size_t queued = 0;
  if (!deque_init(&dq)) return 1;
  while (__VERIFIER_nondet_int()) {
    void *task = (void *)(intptr_t)__VERIFIER_nondet_int(), *got;
    switch (__VERIFIER_nondet_int()) {
      case 0: queued -= deque_pop_front(&dq, &got); break;
      case 1: queued -= deque_pop_back(&dq, &got); break;
      case 2:
        if (deque_push_front(&dq, task)) {
          queued++;
          assert(dq.slots[dq.head] == task);
        }
        break;
      default: queued += deque_push_back(&dq, task); break;
    }
    assert(dq.len == queued && dq.len <= dq.cap);
  }
  free(dq.slots);
  return 0;
}
