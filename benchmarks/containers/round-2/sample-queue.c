/* A queue of samples in a chain of pages, with one spare page kept for reuse. */
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

struct page {
    struct page *next;
    unsigned     begin, end;
    short        samples[];
};

struct sample_queue {
    struct page *front, *back, *spare;
    unsigned     per_page;
    unsigned     total;
};

static struct page *page_obtain(struct sample_queue *q)
{
    struct page *p = q->spare;

    if (p != NULL)
        q->spare = NULL;
    else if ((p = malloc(sizeof(*p) + q->per_page * sizeof(p->samples[0]))) == NULL)
        return NULL;
#ifndef BUG
    p->begin = 0;
#else
    if (q->front == NULL || q->front == q->back)
        p->begin = 0;
#endif
    p->end = 0;
    p->next = NULL;
    return p;
}

static int sq_put(struct sample_queue *q, short sample)
{
    if (q->total >= 1u << 24)
        return -1;
    if (q->back == NULL || q->back->end == q->per_page) {
        struct page *p = page_obtain(q);
        if (p == NULL)
            return -1;
        if (q->back != NULL)
            q->back->next = p;
        else
            q->front = p;
        q->back = p;
    }
    q->back->samples[q->back->end++] = sample;
    q->total++;
    return 0;
}

static int sq_get(struct sample_queue *q, short *sample)
{
    struct page *p = q->front;

    if (p == NULL)
        return -1;
    assert(p->begin < p->end);
    *sample = p->samples[p->begin++];
    q->total--;
    if (p->begin == p->end) {
        q->front = p->next;
        if (q->front == NULL)
            q->back = NULL;
        free(q->spare);
        q->spare = p;
    }
    return 0;
}

int main(void)
{
    struct sample_queue q = { 0 };
    int per_page = __VERIFIER_nondet_int();
    short sample;

    if (per_page <= 0 || per_page > 4096)
        return 0;
    q.per_page = (unsigned)per_page;
    while (__VERIFIER_nondet_int()) {
        int level = __VERIFIER_nondet_int();
        if (level > 1 && level < 1000)
            sq_put(&q, (short)level);
        else
            sq_get(&q, &sample);
    }
    while (sq_get(&q, &sample) == 0)
        continue;
    assert(q.back == NULL);
    free(q.spare);
    return 0;
}
