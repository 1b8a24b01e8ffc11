/* A map from integers to owned values. Buckets are chains, the table is rehashed as it fills, and a cursor walks it. */
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

typedef struct entry {
    unsigned      key;
    void         *value;
    struct entry *next;
} entry;

typedef struct {
    entry  **buckets;
    unsigned bucket_count, size;
    void (*dispose)(void *);
} map;

typedef struct {
    map     *of;
    unsigned bucket;
    entry   *at;
} map_cursor;

static unsigned mix(unsigned key) { return (key ^ key >> 16) * 0x45d9f3bu; }

static map *map_new(void (*dispose)(void *)) {
    map *m = malloc(sizeof *m);

    if (m == NULL) return NULL;
    *m = (map){calloc(3, sizeof(entry *)), 3, 0, dispose};
    if (m->buckets != NULL) return m;
    free(m);
    return NULL;
}

static entry **map_link(map *m, unsigned key) {
    entry **link = &m->buckets[mix(key) % m->bucket_count];

    while (*link != NULL && (*link)->key != key) link = &(*link)->next;
    return link;
}

static void map_rehash(map *m) {
    unsigned count = 2 * m->bucket_count + 1;
    entry  **buckets;

    if (count > 100000 || (buckets = calloc(count, sizeof *buckets)) == NULL) return;
    for (unsigned i = 0; i < m->bucket_count; i++) {
        for (entry *e = m->buckets[i], *next; e != NULL; e = next) {
            unsigned to = mix(e->key) % count;

            next = e->next;
            e->next = buckets[to];
            buckets[to] = e;
        }
    }
    free(m->buckets);
    m->buckets = buckets;
    m->bucket_count = count;
}

static int map_put(map *m, unsigned key, void *value) {
    entry **link = map_link(m, key);

    if (*link != NULL) {
#ifndef BUG
        m->dispose((*link)->value);
#endif
        (*link)->value = value;
        return 0;
    }
    if ((*link = malloc(sizeof **link)) == NULL) return -1;
    **link = (entry){key, value, NULL};
    if (++m->size > m->bucket_count) map_rehash(m);
    return 0;
}

static void map_remove(map *m, unsigned key) {
    entry **link = map_link(m, key), *e = *link;

    if (e == NULL) return;
    *link = e->next;
    m->dispose(e->value);
    free(e);
    m->size--;
}

static entry *map_next(map_cursor *c) {
    if (c->at != NULL) c->at = c->at->next;
    while (c->at == NULL && c->bucket < c->of->bucket_count) c->at = c->of->buckets[c->bucket++];
    return c->at;
}

static void map_free(map *m) {
    for (unsigned i = 0; i < m->bucket_count; i++) {
        for (entry *e = m->buckets[i], *next; e != NULL; e = next) {
            next = e->next;
            m->dispose(e->value);
            free(e);
        }
    }
    free(m->buckets);
    free(m);
}

int main(void) {
    map *m = map_new(free);

    if (m == NULL) return 0;
    while (__VERIFIER_nondet_int()) {
        if (__VERIFIER_nondet_int()) {
            int *value = calloc(1, sizeof *value);

            if (value != NULL && map_put(m, __VERIFIER_nondet_int(), value) != 0) free(value);
        } else if (__VERIFIER_nondet_int()) {
            map_remove(m, __VERIFIER_nondet_int());
        } else {
            map_cursor c = {m, 0, NULL};

            for (entry *e; (e = map_next(&c)) != NULL;) *(int *)e->value = 1;
        }
    }
    map_free(m);
    return 0;
}
