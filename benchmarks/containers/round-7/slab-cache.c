/* Objects of one type, cut from slabs. Those not in use are threaded on a free list. */
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

#define PER_SLAB 16

struct request {
    struct request *next;
    int             id;
};

struct slab {
    struct slab   *next;
    struct request objects[PER_SLAB];
};

struct cache {
    struct slab    *slabs;
    struct request *spare;
};

static struct request *cache_take(struct cache *c) {
    struct request *r;

    if (c->spare == NULL) {
        struct slab *s = malloc(sizeof *s);

        if (s == NULL) return NULL;
        s->next = c->slabs;
        c->slabs = s;
#ifdef BUG
        for (int i = 0; i <= PER_SLAB; i++) {
#else
        for (int i = 0; i < PER_SLAB; i++) {
#endif
            s->objects[i].next = c->spare;
            c->spare = &s->objects[i];
        }
    }
    r = c->spare;
    c->spare = r->next;
    return r;
}

static void cache_give(struct cache *c, struct request *r) {
    r->next = c->spare;
    c->spare = r;
}

static void cache_destroy(struct cache *c) {
    while (c->slabs != NULL) {
        struct slab *s = c->slabs;

        c->slabs = s->next;
        free(s);
    }
    c->spare = NULL;
}

int main(void) {
    struct cache    cache = {NULL, NULL};
    struct request *open = NULL, *r;

    while (__VERIFIER_nondet_int()) {
        if (__VERIFIER_nondet_int()) {
            if ((r = cache_take(&cache)) == NULL) continue;
            r->id = __VERIFIER_nondet_int();
            r->next = open;
            open = r;
        } else if ((r = open) != NULL) {
            open = r->next;
            cache_give(&cache, r);
        }
    }
    cache_destroy(&cache);
    return 0;
}
