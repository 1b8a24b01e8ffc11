/* A map from integers to integers: Robin Hood probing, with removal by shifting backwards. */
#include <assert.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

#define MAP_MAX_BUCKETS (1u << 20)

struct bucket {
    uint32_t key;
    uint32_t dist; /* 0 when empty, 1 in the key's own bucket */
    int value;
};

struct map {
    struct bucket *buckets;
    size_t nbuckets, mask, count;
};

static size_t home(const struct map *m, uint32_t key) {
    key *= 0x9e3779b1u;
    return (key ^ (key >> 16)) & m->mask;
}

static void place(struct map *m, struct bucket entry) {
    entry.dist = 1;
    for (size_t i = home(m, entry.key);; i = (i + 1) & m->mask, entry.dist++) {
        struct bucket *b = &m->buckets[i];
        if (b->dist == 0) {
            *b = entry;
            return;
        }
        if (b->dist < entry.dist) {
            struct bucket richer = *b;
            *b = entry;
            entry = richer;
        }
    }
}

static bool resize(struct map *m, size_t n) {
    struct map old = *m;
    struct bucket *fresh = calloc(n, sizeof *fresh);
    if (!fresh) return false;
    m->buckets = fresh;
    m->nbuckets = n;
    m->mask = n - 1;
    for (size_t i = 0; i < old.nbuckets; i++) {
        if (old.buckets[i].dist) place(m, old.buckets[i]);
    }
    free(old.buckets);
    return true;
}

static struct bucket *map_find(const struct map *m, uint32_t key) {
    size_t i = home(m, key);
    for (uint32_t dist = 1; m->buckets[i].dist >= dist; dist++) {
        if (m->buckets[i].key == key) return &m->buckets[i];
        i = (i + 1) & m->mask;
    }
    return NULL;
}

static bool map_set(struct map *m, uint32_t key, int value) {
    struct bucket *b = map_find(m, key);
    if (b) {
        b->value = value;
        return true;
    }
    if (m->count >= m->nbuckets / 4 * 3) {
        if (m->nbuckets >= MAP_MAX_BUCKETS || !resize(m, m->nbuckets * 2)) return false;
    }
    place(m, (struct bucket){.key = key, .value = value});
    m->count++;
    return true;
}

static bool map_delete(struct map *m, uint32_t key) {
    struct bucket *b = map_find(m, key);
    if (!b) return false;
    size_t i = (size_t)(b - m->buckets);
    for (;;) {
#ifdef BUG
        size_t next = i + 1;
#else
        size_t next = (i + 1) & m->mask;
#endif
        if (m->buckets[next].dist <= 1) break;
        m->buckets[i] = m->buckets[next];
        m->buckets[i].dist--;
        i = next;
    }
    m->buckets[i].dist = 0;
    m->count--;
    return true;
}

int main(void) {
    struct map m = {0};
    if (!resize(&m, 8)) return 1;
    while (__VERIFIER_nondet_int()) {
        uint32_t key = (uint32_t)__VERIFIER_nondet_int();
        switch (__VERIFIER_nondet_int()) {
        case 1:
            if (map_set(&m, key, __VERIFIER_nondet_int())) assert(m.count > 0);
            break;
        case 2:
            map_delete(&m, key);
            break;
        default: {
            struct bucket *b = map_find(&m, key);
            assert(!b || b->key == key);
        }
        }
        assert(m.count < m.nbuckets);
    }
    free(m.buckets);
    return 0;
}
