/* A doubly linked list of owned values, with an iterator that runs either way and survives a removal. */
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

typedef struct dlink {
    struct dlink *prev, *next;
    void *value;
} dlink;

typedef struct dlist {
    dlink *first, *last;
    unsigned long size;
    void (*destroy)(void *value);
} dlist;

typedef enum { FORWARD, BACKWARD } direction;

typedef struct {
    dlink *upcoming;
    direction dir;
} dlist_iter;

static dlist *dlistCreate(void (*destroy)(void *)) {
    dlist *l = malloc(sizeof(*l));
    if (l == NULL) return NULL;
    l->first = l->last = NULL;
    l->size = 0;
    l->destroy = destroy;
    return l;
}

/* Inserts at the front if `at` is null. */
static dlink *dlistInsertAfter(dlist *l, dlink *at, void *value) {
    dlink *n;
    if (l->size >= 1000000 || (n = malloc(sizeof(*n))) == NULL) return NULL;
    n->value = value;
    n->prev = at;
    n->next = at ? at->next : l->first;
    if (n->prev) n->prev->next = n; else l->first = n;
#ifdef BUG
    if (!n->next) l->last = n; else if (!at) n->next->prev = n;
#else
    if (n->next) n->next->prev = n; else l->last = n;
#endif
    l->size++;
    return n;
}

static void dlistDelete(dlist *l, dlink *n) {
    if (n->prev) n->prev->next = n->next; else l->first = n->next;
    if (n->next) n->next->prev = n->prev; else l->last = n->prev;
    if (l->destroy) l->destroy(n->value);
    free(n);
    l->size--;
}

static dlist_iter dlistIterate(dlist *l, direction dir) {
    dlist_iter it = {dir == FORWARD ? l->first : l->last, dir};
    return it;
}

static dlink *dlistStep(dlist_iter *it) {
    dlink *n = it->upcoming;
    if (n) it->upcoming = it->dir == FORWARD ? n->next : n->prev;
    return n;
}

static void dlistRelease(dlist *l) {
    while (l->last) dlistDelete(l, l->last);
    assert(l->size == 0 && l->first == NULL);
    free(l);
}

typedef struct {
    int id;
    char *reply;
} client;

static void freeClient(void *value) {
    client *c = value;
    free(c->reply);
    free(c);
}

int main(void) {
    dlist *clients = dlistCreate(freeClient);
    if (clients == NULL) return 1;
    while (__VERIFIER_nondet_int()) {
        int op = __VERIFIER_nondet_int();
        int id = __VERIFIER_nondet_int();
        if (id < 0) continue;
        if (op > 1) {
            client *c = calloc(1, sizeof(*c));
            if (c == NULL) break;
            c->id = id;
            dlink *at = op == 2 ? NULL : op == 3 ? clients->first : clients->last;
            if (dlistInsertAfter(clients, at, c) == NULL) freeClient(c);
        } else {
            dlist_iter it = dlistIterate(clients, op ? FORWARD : BACKWARD);
            for (dlink *n; (n = dlistStep(&it)) != NULL;) {
                client *c = n->value;
                assert(c->id >= 0);
                if (c->id == id) dlistDelete(clients, n);
                else if (c->reply == NULL) c->reply = malloc(16);
            }
        }
    }
    dlistRelease(clients);
    return 0;
}
