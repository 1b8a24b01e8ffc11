/* A map from keys to owned values: a search tree that is walked through its links, under a comparison callback. */
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

#define INT_TO_PTR(i) ((void *)(intptr_t)(i))
#define PTR_TO_INT(p) ((int)(intptr_t)(p))

struct tnode {
    void *key, *value;
    struct tnode *kid[2];
};

struct tmap {
    struct tnode *root;
    size_t count;
    int (*compare)(const void *, const void *);
    void (*free_value)(void *);
};

static struct tnode **tmap_link(struct tmap *m, const void *key) {
    struct tnode **link = &m->root;
    int order;
    while (*link && (order = m->compare(key, (*link)->key)) != 0)
        link = &(*link)->kid[order > 0];
    return link;
}

static int tmap_put(struct tmap *m, void *key, void *value) {
    struct tnode **link = tmap_link(m, key);
    if (*link) {
        m->free_value((*link)->value);
    } else {
        if (m->count == 1000000 || !(*link = calloc(1, sizeof **link)))
            return -1;
        (*link)->key = key;
        m->count++;
    }
    (*link)->value = value;
    return 0;
}

static void tmap_remove(struct tmap *m, const void *key) {
    struct tnode **link = tmap_link(m, key), *dead = *link;
    if (!dead)
        return;
    if (!dead->kid[0] || !dead->kid[1]) {
        *link = dead->kid[dead->kid[0] == NULL];
    } else {
        struct tnode **greatest = &dead->kid[0];
        while ((*greatest)->kid[1])
            greatest = &(*greatest)->kid[1];
        struct tnode *heir = *greatest;
#ifdef BUG
        *greatest = NULL;
#else
        *greatest = heir->kid[0];
#endif
        heir->kid[0] = dead->kid[0];
        heir->kid[1] = dead->kid[1];
        *link = heir;
    }
    m->free_value(dead->value);
    free(dead);
    m->count--;
}

/* Rotates left children away, so it needs no stack. */
static void tmap_clear(struct tmap *m) {
    struct tnode *n = m->root, *next;
    for (; n; n = next) {
        if ((next = n->kid[0])) {
            n->kid[0] = next->kid[1];
            next->kid[1] = n;
        } else {
            next = n->kid[1];
            m->free_value(n->value);
            free(n);
        }
    }
    m->root = NULL;
    m->count = 0;
}

static int compare_ints(const void *a, const void *b) {
    return PTR_TO_INT(a) < PTR_TO_INT(b) ? -1 : PTR_TO_INT(a) > PTR_TO_INT(b);
}

int main(void) {
    struct tmap m = {NULL, 0, compare_ints, free};
    while (__VERIFIER_nondet_int()) {
        int op = __VERIFIER_nondet_int();
        int key = __VERIFIER_nondet_int();
        if (op == 0) {
            struct tnode *n = *tmap_link(&m, INT_TO_PTR(key));
            assert(!n || *(int *)n->value == key);
        } else if (op == 1) {
            tmap_remove(&m, INT_TO_PTR(key));
        } else {
            int *value = malloc(sizeof *value);
            if (!value)
                break;
            *value = key;
            if (tmap_put(&m, INT_TO_PTR(key), value) < 0)
                free(value);
        }
        assert(m.count > 0 || !m.root);
    }
    tmap_clear(&m);
    return 0;
}
