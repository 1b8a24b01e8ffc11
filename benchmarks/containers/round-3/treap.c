/* A set as a treap: a search tree by key and a heap by random weight, changed by splitting and joining. */
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

typedef struct Treap {
    int key;
    int weight;
    struct Treap *lo, *hi;
} Treap;

/* Keys below `key` go to *lo, and the others to *hi. */
static void split(Treap *t, int key, Treap **lo, Treap **hi) {
    if (!t) {
        *lo = *hi = NULL;
    } else if (t->key < key) {
        *lo = t;
        split(t->hi, key, &t->hi, hi);
    } else {
        *hi = t;
        split(t->lo, key, lo, &t->lo);
    }
}

static Treap *join(Treap *lo, Treap *hi) {
    if (!lo || !hi) return lo ? lo : hi;
    if (lo->weight > hi->weight) {
        lo->hi = join(lo->hi, hi);
        return lo;
    }
#ifdef BUG
    hi->lo = lo;
#else
    hi->lo = join(lo, hi->lo);
#endif
    return hi;
}

static int contains(const Treap *t, int key) {
    if (!t) return 0;
    return t->key == key || contains(key < t->key ? t->lo : t->hi, key);
}

static void insert(Treap **root, Treap *node) {
    Treap *t = *root;
    if (!t || node->weight > t->weight) {
        split(t, node->key, &node->lo, &node->hi);
        *root = node;
    } else {
        insert(node->key < t->key ? &t->lo : &t->hi, node);
    }
}

static int erase(Treap **root, int key) {
    Treap *t = *root;
    if (!t) return 0;
    if (key != t->key) return erase(key < t->key ? &t->lo : &t->hi, key);
    *root = join(t->lo, t->hi);
    free(t);
    return 1;
}

static void release(Treap *t) {
    if (!t) return;
    release(t->lo);
    release(t->hi);
    free(t);
}

int main(void) {
    Treap *set = NULL;
    while (__VERIFIER_nondet_int()) {
        int key = __VERIFIER_nondet_int();
        if (__VERIFIER_nondet_int() <= 1) {
            erase(&set, key);
        } else if (!contains(set, key)) {
            Treap *node = malloc(sizeof(Treap));
            if (!node) break;
            node->key = key;
            node->weight = __VERIFIER_nondet_int();
            insert(&set, node);
            assert(set != NULL);
            assert(set->weight >= node->weight);
        }
    }
    release(set);
    return 0;
}
