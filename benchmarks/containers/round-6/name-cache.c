/* A cache of bounded size. Each entry is on a hash chain, and on a list from the most to the least recently used. */
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

#define CHAINS 4

typedef struct entry {
    struct entry *next_hash;
    struct entry *newer, *older;
    unsigned      id;
    int           address;
} entry;

typedef struct {
    entry *chains[CHAINS];
    entry *newest, *oldest;
    int    count, limit;
} cache;

static entry **find_link(cache *c, unsigned id) {
    entry **link = &c->chains[id % CHAINS];

    while (*link != NULL && (*link)->id != id) link = &(*link)->next_hash;
    return link;
}

static void unlist(cache *c, entry *e) {
    *(e->newer ? &e->newer->older : &c->newest) = e->older;
    *(e->older ? &e->older->newer : &c->oldest) = e->newer;
}

static void list_as_newest(cache *c, entry *e) {
    e->newer = NULL;
    e->older = c->newest;
    *(c->newest ? &c->newest->newer : &c->oldest) = e;
    c->newest = e;
}

static void cache_erase(cache *c, unsigned id) {
    entry **link = find_link(c, id), *e = *link;

    if (e == NULL) return;
    *link = e->next_hash;
    unlist(c, e);
    free(e);
    c->count--;
}

static entry *cache_lookup(cache *c, unsigned id) {
    entry *e = *find_link(c, id);

    if (e != NULL) {
#ifndef BUG
        unlist(c, e);
#endif
        list_as_newest(c, e);
    }
    return e;
}

static void cache_store(cache *c, unsigned id, int address) {
    entry *e = cache_lookup(c, id);

    if (e == NULL) {
        if (c->count == c->limit) cache_erase(c, c->oldest->id);
        if ((e = malloc(sizeof *e)) == NULL) return;
        e->id = id;
        e->next_hash = c->chains[id % CHAINS];
        c->chains[id % CHAINS] = e;
        list_as_newest(c, e);
        c->count++;
    }
    e->address = address;
}

int main(void) {
    cache c = {.limit = __VERIFIER_nondet_int()};

    if (c.limit < 1) return 0;
    while (__VERIFIER_nondet_int()) {
        unsigned id = __VERIFIER_nondet_int();

        if (__VERIFIER_nondet_int())
            cache_store(&c, id, __VERIFIER_nondet_int());
        else if (__VERIFIER_nondet_int())
            cache_lookup(&c, id);
        else
            cache_erase(&c, id);
        assert(c.count <= c.limit);
    }
    while (c.oldest != NULL) cache_erase(&c, c.oldest->id);
    return 0;
}
