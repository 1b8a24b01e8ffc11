/* The parts of a stream that have arrived, as sorted ranges between two sentinels. Ranges that touch are merged. */
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

typedef struct range {
    struct range *prev, *next;
    uint64_t start, end;
} range_t;

typedef struct {
    range_t front, back;
} ranges_t;

static void ranges_init(ranges_t *rs)
{
    rs->front = (range_t){.next = &rs->back};
    rs->back = (range_t){.prev = &rs->front};
}

static void range_drop(range_t *r)
{
    r->prev->next = r->next;
    r->next->prev = r->prev;
    free(r);
}

static int ranges_add(ranges_t *rs, uint64_t start, uint64_t end)
{
    /* Data mostly arrives in order, so the search starts at the back. */
    range_t *r = rs->back.prev;
    while (r != &rs->front && r->start > start)
        r = r->prev;

    if (r == &rs->front || r->end < start) {
        range_t *fresh = malloc(sizeof(*fresh));
        if (fresh == NULL)
            return -1;
        *fresh = (range_t){r, r->next, start, end};
        r->next->prev = fresh;
        r->next = fresh;
        r = fresh;
    } else if (r->end < end) {
        r->end = end;
    }
    while (r->next != &rs->back && r->next->start <= r->end) {
        if (r->next->end > r->end)
            r->end = r->next->end;
        range_drop(r->next);
    }
    return 0;
}

static void ranges_forget_below(ranges_t *rs, uint64_t offset)
{
    range_t *r;
    while ((r = rs->front.next) != &rs->back && r->start < offset) {
#ifdef BUG
        if (r->end < offset)
#else
        if (r->end <= offset)
#endif
            range_drop(r);
        else
            r->start = offset;
    }
}

int main(void)
{
    ranges_t received;
    ranges_init(&received);
    while (__VERIFIER_nondet_int()) {
        uint64_t offset = (uint32_t)__VERIFIER_nondet_int();
        int len = __VERIFIER_nondet_int();
        if (len > 0)
            ranges_add(&received, offset, offset + len);
        else
            ranges_forget_below(&received, offset);
        for (const range_t *r = received.front.next; r != &received.back; r = r->next)
            assert(r->start < r->end);
    }
    ranges_forget_below(&received, UINT64_MAX);
    assert(received.back.prev == &received.front);
    return 0;
}
