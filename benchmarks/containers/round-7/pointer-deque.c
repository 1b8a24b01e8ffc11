/* A queue of pointers with two ends, in a circular array whose size is a power of two and doubles when it is full. */
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

#define DEQUE_MOST (1u << 20)

typedef struct deque {
    void   **cells;
    unsigned first, size, capacity;
} deque;

static int deque_init(deque *d) {
    d->first = d->size = 0;
    d->capacity = 4;
    d->cells = malloc(d->capacity * sizeof *d->cells);
    return d->cells != NULL;
}

static int deque_make_room(deque *d) {
    void **cells;

    if (d->size < d->capacity) return 1;
    if (d->capacity >= DEQUE_MOST || (cells = malloc(2 * d->capacity * sizeof *cells)) == NULL) return 0;
    for (unsigned i = 0; i < d->size; i++) cells[i] = d->cells[(d->first + i) & (d->capacity - 1)];
    free(d->cells);
    d->cells = cells;
    d->first = 0;
    d->capacity *= 2;
    return 1;
}

static int deque_add_last(deque *d, void *item) {
    if (!deque_make_room(d)) return 0;
    d->cells[(d->first + d->size++) & (d->capacity - 1)] = item;
    return 1;
}

static int deque_add_first(deque *d, void *item) {
    if (!deque_make_room(d)) return 0;
#ifdef BUG
    d->first = (d->first - 1) & d->capacity;
#else
    d->first = (d->first - 1) & (d->capacity - 1);
#endif
    d->cells[d->first] = item;
    d->size++;
    return 1;
}

static void *deque_remove_first(deque *d) {
    void *item;

    if (d->size == 0) return NULL;
    item = d->cells[d->first];
    d->first = (d->first + 1) & (d->capacity - 1);
    d->size--;
    return item;
}

static void *deque_remove_last(deque *d) {
    if (d->size == 0) return NULL;
    return d->cells[(d->first + --d->size) & (d->capacity - 1)];
}

int main(void) {
    static int urgent, routine;
    deque      d;

    if (!deque_init(&d)) return 0;
    while (__VERIFIER_nondet_int()) {
        if (__VERIFIER_nondet_int())
            deque_add_last(&d, &routine);
        else if (__VERIFIER_nondet_int())
            deque_add_first(&d, &urgent);
        else if (__VERIFIER_nondet_int())
            deque_remove_first(&d);
        else
            deque_remove_last(&d);
        assert(d.size <= d.capacity);
    }
    free(d.cells);
    return 0;
}
