/* A queue of integers in linked blocks of fixed size. One emptied block is kept for reuse. */
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

#define BLOCK_ITEMS 12

typedef struct block {
    struct block *next;
    int           items[BLOCK_ITEMS];
} block;

typedef struct {
    block *front, *back, *spare;
    int    read, write;
} queue;

static int queue_is_empty(const queue *q) { return q->front == NULL || (q->front == q->back && q->read == q->write); }

static int queue_put(queue *q, int item) {
    if (q->back == NULL || q->write == BLOCK_ITEMS) {
        block *b = q->spare ? q->spare : malloc(sizeof *b);

        if (b == NULL) return -1;
#ifndef BUG
        q->spare = NULL;
#endif
        b->next = NULL;
        if (q->back != NULL)
            q->back->next = b;
        else
            q->front = b;
        q->back = b;
        q->write = 0;
    }
    q->back->items[q->write++] = item;
    return 0;
}

static int queue_get(queue *q, int *item) {
    if (queue_is_empty(q)) return -1;
    *item = q->front->items[q->read++];
    if (q->read == BLOCK_ITEMS) {
        block *b = q->front;

        if ((q->front = b->next) == NULL) q->back = NULL;
        q->read = 0;
        free(q->spare);
        q->spare = b;
    }
    return 0;
}

static void queue_destroy(queue *q) {
    for (block *b = q->front, *next; b != NULL; b = next) {
        next = b->next;
        free(b);
    }
    free(q->spare);
}

int main(void) {
    queue q = {0};
    int   item;

    while (__VERIFIER_nondet_int()) {
        if (__VERIFIER_nondet_int()) {
            if (queue_put(&q, __VERIFIER_nondet_int()) == 0) assert(q.front != NULL);
        } else {
            queue_get(&q, &item);
        }
    }
    queue_destroy(&q);
    return 0;
}
