/* Particles come from slabs of eight. An unused slot holds the link of the free list in place of a particle. */
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

enum { SLAB_SLOTS = 8, MAX_LIVE = 100000 };

struct particle {
    int ttl;
    struct particle *next;
};

union slot {
    union slot *next_free;
    struct particle particle;
};

struct slab {
    struct slab *next;
    union slot slots[SLAB_SLOTS];
};

struct pool {
    struct slab *slabs;
    union slot *free_slots;
    int live;
};

static struct particle *pool_get(struct pool *pool) {
    if (pool->live == MAX_LIVE) return NULL;
    if (!pool->free_slots) {
        struct slab *slab = malloc(sizeof *slab);
        if (!slab) return NULL;
        slab->next = pool->slabs;
        pool->slabs = slab;
        for (int i = 0; i < SLAB_SLOTS - 1; ++i) slab->slots[i].next_free = &slab->slots[i + 1];
#ifdef BUG
        slab->slots[SLAB_SLOTS - 1].next_free = slab->slots + SLAB_SLOTS;
#else
        slab->slots[SLAB_SLOTS - 1].next_free = NULL;
#endif
        pool->free_slots = slab->slots;
    }
    union slot *slot = pool->free_slots;
    pool->free_slots = slot->next_free;
    ++pool->live;
    return &slot->particle;
}

static void pool_put(struct pool *pool, struct particle *p) {
    union slot *slot = (union slot *)p;
    slot->next_free = pool->free_slots;
    pool->free_slots = slot;
    --pool->live;
}

static void pool_release(struct pool *pool) {
    while (pool->slabs) {
        struct slab *slab = pool->slabs;
        pool->slabs = slab->next;
        free(slab);
    }
    pool->free_slots = NULL;
}

static void advance(struct pool *pool, struct particle **link) {
    while (*link) {
        struct particle *p = *link;
        if (--p->ttl > 0) {
            link = &p->next;
        } else {
            *link = p->next;
            pool_put(pool, p);
        }
    }
}

int main(void) {
    struct pool pool = {0};
    struct particle *active = NULL;
    while (__VERIFIER_nondet_int()) {
        int ttl = __VERIFIER_nondet_int();
        if (ttl > 0) {
            struct particle *p = pool_get(&pool);
            if (!p) continue;
            *p = (struct particle){.ttl = ttl, .next = active};
            active = p;
        } else {
            advance(&pool, &active);
        }
        assert((pool.live == 0) == (active == NULL));
    }
    pool_release(&pool);
    return 0;
}
