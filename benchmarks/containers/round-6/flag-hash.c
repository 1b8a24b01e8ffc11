/* A map of integers with quadratic probing. Keys, values and the state of each bucket lie in three arrays. */
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

extern int __VERIFIER_nondet_int(void);

enum { IS_DELETED = 1, IS_EMPTY = 2 };

typedef struct {
    uint32_t  n_buckets, size, n_occupied, upper_bound;
    uint8_t  *flags;
    uint32_t *keys;
    int      *vals;
} imap_t;

static uint32_t imap_get(const imap_t *h, uint32_t key) {
    uint32_t mask, i, last, step = 0;

    if (h->n_buckets == 0) return 0;
    mask = h->n_buckets - 1;
    last = i = key & mask;
    while (!(h->flags[i] & IS_EMPTY) && ((h->flags[i] & IS_DELETED) || h->keys[i] != key)) {
        i = (i + ++step) & mask;
        if (i == last) return h->n_buckets;
    }
    return h->flags[i] ? h->n_buckets : i;
}

static int imap_resize(imap_t *h, uint32_t n) {
    uint8_t  *flags = malloc(n);
    uint32_t *keys = malloc(n * sizeof *keys);
    int      *vals = malloc(n * sizeof *vals);

    if (!flags || !keys || !vals) {
        free(flags), free(keys), free(vals);
        return -1;
    }
    memset(flags, IS_EMPTY, n);
    for (uint32_t j = 0; j != h->n_buckets; ++j) {
        uint32_t i, step = 0;

        if (h->flags[j]) continue;
        for (i = h->keys[j] & (n - 1); !(flags[i] & IS_EMPTY);) i = (i + ++step) & (n - 1);
        flags[i] = 0;
        keys[i] = h->keys[j];
        vals[i] = h->vals[j];
    }
    free(h->flags), free(h->keys), free(h->vals);
    h->flags = flags, h->keys = keys, h->vals = vals;
    h->n_buckets = n;
    h->n_occupied = h->size;
    h->upper_bound = n - (n >> 2);
    return 0;
}

/* Returns the key's bucket, or the number of buckets if there is no room. */
static uint32_t imap_put(imap_t *h, uint32_t key) {
    uint32_t i = imap_get(h, key), step = 0;

    if (i != h->n_buckets) return i;
    if (h->n_occupied >= h->upper_bound) {
        uint32_t n = h->n_buckets == 0 ? 4 : h->n_buckets > h->size << 1 ? h->n_buckets : h->n_buckets << 1;

        if (n > 1u << 24 || imap_resize(h, n) < 0) return h->n_buckets;
    }
#ifdef BUG
    for (i = key & (h->n_buckets - 1); !h->flags[i];) i = (i + ++step) & (2 * h->n_buckets - 1);
#else
    for (i = key & (h->n_buckets - 1); !h->flags[i];) i = (i + ++step) & (h->n_buckets - 1);
#endif
    if (h->flags[i] & IS_EMPTY) ++h->n_occupied;
    h->flags[i] = 0;
    h->keys[i] = key;
    ++h->size;
    return i;
}

static void imap_del(imap_t *h, uint32_t i) {
    if (i != h->n_buckets && !h->flags[i]) {
        h->flags[i] |= IS_DELETED;
        --h->size;
    }
}

int main(void) {
    imap_t *h = calloc(1, sizeof *h);

    if (h == NULL) return 0;
    while (__VERIFIER_nondet_int()) {
        uint32_t key = __VERIFIER_nondet_int();

        if (__VERIFIER_nondet_int()) {
            uint32_t i = imap_put(h, key);

            if (i == h->n_buckets) break;
            assert(h->keys[i] == key);
            h->vals[i] = __VERIFIER_nondet_int();
        } else {
            imap_del(h, imap_get(h, key));
        }
    }
    free(h->flags), free(h->keys), free(h->vals);
    free(h);
    return 0;
}
