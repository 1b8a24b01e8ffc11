/* A queue of bytes in a chain of chunks of any size, which is filled at its end and drained from its start. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

extern int __VERIFIER_nondet_int(void);

#define MIN_CHUNK 8

struct chunk {
    struct chunk  *next;
    size_t         room;
    size_t         skipped;
    size_t         used;
    unsigned char *bytes;
};

struct chain {
    struct chunk *first;
    struct chunk *last;
    size_t        total;
};

static struct chunk *chunk_new(size_t size) {
    struct chunk *c;

    if (size < MIN_CHUNK) size = MIN_CHUNK;
    if ((c = malloc(sizeof *c + size)) == NULL) return NULL;
    memset(c, 0, sizeof *c);
    c->room = size;
    c->bytes = (unsigned char *)(c + 1);
    return c;
}

static int chain_add(struct chain *q, const unsigned char *data, size_t len) {
    struct chunk *c = q->last;

    if (c != NULL) {
#ifdef BUG
        size_t left = c->room - c->used;
#else
        size_t left = c->room - c->skipped - c->used;
#endif
        size_t n = len < left ? len : left;

        memcpy(c->bytes + c->skipped + c->used, data, n);
        c->used += n;
        q->total += n;
        data += n;
        len -= n;
    }
    if (len == 0) return 0;
    if ((c = chunk_new(len)) == NULL) return -1;
    memcpy(c->bytes, data, len);
    c->used = len;
    if (q->last != NULL)
        q->last->next = c;
    else
        q->first = c;
    q->last = c;
    q->total += len;
    return 0;
}

static size_t chain_remove(struct chain *q, unsigned char *out, size_t len) {
    size_t        done = 0;
    struct chunk *c;

    while ((c = q->first) != NULL && len - done >= c->used) {
        memcpy(out + done, c->bytes + c->skipped, c->used);
        done += c->used;
        if ((q->first = c->next) == NULL) q->last = NULL;
        free(c);
    }
    if (c != NULL) {
        memcpy(out + done, c->bytes + c->skipped, len - done);
        c->skipped += len - done;
        c->used -= len - done;
        done = len;
    }
    q->total -= done;
    return done;
}

static void chain_clear(struct chain *q) {
    for (struct chunk *c = q->first, *next; c != NULL; c = next) {
        next = c->next;
        free(c);
    }
    memset(q, 0, sizeof *q);
}

int main(void) {
    struct chain  q = {0};
    unsigned char packet[16] = {0};

    while (__VERIFIER_nondet_int()) {
        size_t len = (unsigned)__VERIFIER_nondet_int() % (sizeof packet + 1);

        if (__VERIFIER_nondet_int()) {
            if (chain_add(&q, packet, len) < 0) break;
        } else {
            size_t got = chain_remove(&q, packet, len);

            assert(got == len || (got < len && q.first == NULL));
        }
    }
    chain_clear(&q);
    return 0;
}
