/* The highest scores so far: a heap of fixed capacity, counted from one, whose root is the lowest that is kept. */
#include <assert.h>
#include <stdbool.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

typedef struct {
    int score;
    unsigned doc;
} Hit;

typedef struct {
    size_t limit;
    size_t size;
    Hit heap[];
} TopK;

static TopK *TopK_new(size_t limit) {
    if (limit == 0 || limit > 10000) { return NULL; }
    TopK *self = malloc(sizeof(TopK) + (limit + 1) * sizeof(Hit));
    if (self) {
        self->limit = limit;
        self->size = 0;
    }
    return self;
}

static void sink(TopK *self, Hit hit) {
    size_t i = 1;
    for (size_t child = 2; child <= self->size; child = 2 * i) {
#ifdef BUG
        if (self->heap[child + 1].score < self->heap[child].score) { child++; }
#else
        if (child < self->size && self->heap[child + 1].score < self->heap[child].score) { child++; }
#endif
        if (hit.score <= self->heap[child].score) { break; }
        self->heap[i] = self->heap[child];
        i = child;
    }
    self->heap[i] = hit;
}

static bool TopK_offer(TopK *self, Hit hit) {
    if (self->size == self->limit) {
        if (hit.score <= self->heap[1].score) { return false; }
        sink(self, hit);
        return true;
    }
    size_t i = ++self->size;
    for (; i > 1 && hit.score < self->heap[i >> 1].score; i >>= 1) {
        self->heap[i] = self->heap[i >> 1];
    }
    self->heap[i] = hit;
    return true;
}

static bool TopK_pop(TopK *self, Hit *out) {
    if (self->size == 0) { return false; }
    *out = self->heap[1];
    Hit last = self->heap[self->size--];
    if (self->size > 0) { sink(self, last); }
    return true;
}

int main(void) {
    TopK *best = TopK_new((size_t)__VERIFIER_nondet_int());
    if (!best) { return 0; }
    unsigned doc = 0;
    while (__VERIFIER_nondet_int()) {
        Hit hit = {__VERIFIER_nondet_int(), doc++};
        if (hit.score > 0) {
            if (!TopK_offer(best, hit)) { assert(best->size == best->limit); }
        } else if (TopK_pop(best, &hit)) {
            assert(hit.score > 0);
        }
        assert(best->size <= best->limit);
    }
    free(best);
    return 0;
}
