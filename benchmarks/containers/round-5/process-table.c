/* Owned records under integer keys, in a table with linear probing that marks the slots of removed entries. */
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

#define TABLE_MAX_SLOTS 65536u

enum slot_state { SLOT_EMPTY, SLOT_FULL, SLOT_GONE };

struct slot {
    enum slot_state state;
    unsigned key;
    void *value;
};

struct table {
    struct slot *slots;
    unsigned nslots, nfull, ngone;
    void (*free_value)(void *);
};

/* Some slot is always empty, so the search ends. */
static struct slot *probe(struct slot *slots, unsigned nslots, unsigned key) {
    unsigned i = (key * 40503u) & (nslots - 1);
    while (slots[i].state == SLOT_GONE || (slots[i].state == SLOT_FULL && slots[i].key != key))
        i = (i + 1) & (nslots - 1);
    return &slots[i];
}

static int table_rebuild(struct table *t) {
    unsigned n = 8;
    while (n < 3 * t->nfull) n *= 2;
    struct slot *slots = n <= TABLE_MAX_SLOTS ? calloc(n, sizeof *slots) : NULL;
    if (!slots) return -1;
    for (unsigned i = 0; i < t->nslots; i++) {
#ifdef BUG
        if (t->slots[i].state == SLOT_EMPTY) continue;
#else
        if (t->slots[i].state != SLOT_FULL) continue;
#endif
        struct slot *s = probe(slots, n, t->slots[i].key);
        *s = (struct slot){SLOT_FULL, t->slots[i].key, t->slots[i].value};
    }
    free(t->slots);
    t->slots = slots;
    t->nslots = n;
    t->ngone = 0;
    return 0;
}

static int table_put(struct table *t, unsigned key, void *value) {
    if (4 * (t->nfull + t->ngone) >= 3 * t->nslots && table_rebuild(t) < 0) return -1;
    struct slot *s = probe(t->slots, t->nslots, key);
    if (s->state == SLOT_FULL) t->free_value(s->value);
    else t->nfull++;
    *s = (struct slot){SLOT_FULL, key, value};
    return 0;
}

static void *table_steal(struct table *t, unsigned key) {
    if (t->nfull == 0) return NULL;
    struct slot *s = probe(t->slots, t->nslots, key);
    if (s->state != SLOT_FULL) return NULL;
    s->state = SLOT_GONE;
    t->nfull--;
    t->ngone++;
    return s->value;
}

static void table_destroy(struct table *t) {
    for (unsigned i = 0; i < t->nslots; i++)
        if (t->slots[i].state == SLOT_FULL) t->free_value(t->slots[i].value);
    free(t->slots);
}

struct process {
    unsigned pid;
    int status;
};

int main(void) {
    struct table children = {.free_value = free};
    while (__VERIFIER_nondet_int()) {
        unsigned pid = (unsigned)__VERIFIER_nondet_int();
        struct process *p;
        if (__VERIFIER_nondet_int()) {
            if (!(p = calloc(1, sizeof *p))) break;
            p->pid = pid;
            if (table_put(&children, pid, p) < 0) free(p);
            else assert(children.nfull > 0);
        } else if ((p = table_steal(&children, pid))) {
            assert(p->pid == pid);
            free(p);
        }
    }
    table_destroy(&children);
    return 0;
}
