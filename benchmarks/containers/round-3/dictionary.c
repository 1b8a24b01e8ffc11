/* A chained hash map that is told how to hash, compare and release, and that grows and shrinks with its load. */
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

typedef struct {
    unsigned (*hash)(const void *key);
    int (*equal)(const void *a, const void *b);
    void (*release)(void *value);
} dict_ops;

typedef struct dict_entry {
    struct dict_entry *next;
    unsigned hash;
    const void *key;
    void *value;
} dict_entry;

typedef struct {
    const dict_ops *ops;
    dict_entry **buckets;
    unsigned nbuckets, nentries;
} dict;

static void dict_rehash(dict *d, unsigned nbuckets) {
    dict_entry **buckets = calloc(nbuckets, sizeof(dict_entry *));
    if (!buckets) return;
    for (unsigned i = 0; i < d->nbuckets; i++) {
        dict_entry *e;
        while ((e = d->buckets[i]) != NULL) {
            dict_entry **into = &buckets[e->hash & (nbuckets - 1)];
            d->buckets[i] = e->next;
            e->next = *into;
            *into = e;
        }
    }
    free(d->buckets);
    d->buckets = buckets;
    d->nbuckets = nbuckets;
}

static dict_entry **dict_slot(dict *d, const void *key, unsigned hash) {
    dict_entry **slot = &d->buckets[hash & (d->nbuckets - 1)];
    while (*slot && !((*slot)->hash == hash && d->ops->equal((*slot)->key, key))) slot = &(*slot)->next;
    return slot;
}

/* Fails if the key is present. */
static int dict_add(dict *d, const void *key, void *value) {
    unsigned hash = d->ops->hash(key);
    dict_entry **slot = dict_slot(d, key, hash), *e;
    if (*slot || d->nentries >= 1u << 20 || !(e = malloc(sizeof *e))) return 0;
    *e = (dict_entry){NULL, hash, key, value};
#ifdef BUG
    if (++d->nentries > d->nbuckets) dict_rehash(d, d->nbuckets * 2);
    *slot = e;
#else
    *slot = e;
    if (++d->nentries > d->nbuckets) dict_rehash(d, d->nbuckets * 2);
#endif
    return 1;
}

static int dict_delete(dict *d, const void *key) {
    dict_entry **slot = dict_slot(d, key, d->ops->hash(key)), *e = *slot;
    if (!e) return 0;
    *slot = e->next;
    d->ops->release(e->value);
    free(e);
    if (--d->nentries < d->nbuckets / 4 && d->nbuckets > 4) dict_rehash(d, d->nbuckets / 2);
    return 1;
}

static void dict_destroy(dict *d) {
    for (unsigned i = 0; i < d->nbuckets; i++) {
        for (dict_entry *e = d->buckets[i], *next; e; e = next) {
            next = e->next;
            d->ops->release(e->value);
            free(e);
        }
    }
    free(d->buckets);
}

static unsigned hash_direct(const void *key) { return (unsigned)(uintptr_t)key * 31u + 7u; }
static int equal_direct(const void *a, const void *b) { return a == b; }
static const dict_ops direct_ops = {hash_direct, equal_direct, free};

int main(void) {
    dict d = {&direct_ops, NULL, 0, 0};
    unsigned added = 0;
    dict_rehash(&d, 4);
    if (!d.buckets) return 1;
    while (__VERIFIER_nondet_int()) {
        const void *key = (const void *)(intptr_t)__VERIFIER_nondet_int();
        if (__VERIFIER_nondet_int() > 1) {
            void *value = malloc(8);
            if (dict_add(&d, key, value)) added++;
            else free(value);
        } else if (dict_delete(&d, key)) {
            added--;
        }
        assert(d.nentries == added);
        assert(d.nbuckets >= 4);
    }
    dict_destroy(&d);
    return 0;
}
