/* A set in an Andersson tree, with recursive insertion and removal, and an order that the caller gives. */
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

typedef struct aa_node {
    struct aa_node *left, *right;
    unsigned        level;
    int             key;
} aa_node;

typedef int (*aa_order)(int, int);

static unsigned level_of(const aa_node *t) { return t ? t->level : 0; }

static aa_node *skew(aa_node *t) {
    aa_node *l;

    if (t == NULL || (l = t->left) == NULL || l->level != t->level) return t;
    t->left = l->right;
    l->right = t;
    return l;
}

static aa_node *split(aa_node *t) {
    aa_node *r;

    if (t == NULL || (r = t->right) == NULL || r->right == NULL || r->right->level != t->level) return t;
    t->right = r->left;
    r->left = t;
    r->level++;
    return r;
}

static aa_node *aa_insert(aa_node *t, int key, aa_order order) {
    int side;

    if (t == NULL) {
        if ((t = calloc(1, sizeof *t)) == NULL) abort();
        t->level = 1;
        t->key = key;
        return t;
    }
    side = order(key, t->key);
    if (side < 0)
        t->left = aa_insert(t->left, key, order);
    else if (side > 0)
        t->right = aa_insert(t->right, key, order);
    return split(skew(t));
}

static aa_node *aa_remove(aa_node *t, int key, aa_order order) {
    unsigned level;
    int      side;

    if (t == NULL) return NULL;
    side = order(key, t->key);
    if (side < 0) {
        t->left = aa_remove(t->left, key, order);
    } else if (side > 0) {
        t->right = aa_remove(t->right, key, order);
    } else if (t->left == NULL || t->right == NULL) {
#ifdef BUG
        aa_node *rest = t->left;
#else
        aa_node *rest = t->left ? t->left : t->right;
#endif
        free(t);
        return rest;
    } else {
        aa_node *heir = t->right;

        while (heir->left != NULL) heir = heir->left;
        t->key = heir->key;
        t->right = aa_remove(t->right, t->key, order);
    }
    level = 1 + (level_of(t->left) < level_of(t->right) ? level_of(t->left) : level_of(t->right));
    if (level < t->level) {
        t->level = level;
        if (level < level_of(t->right)) t->right->level = level;
    }
    t = skew(t);
    t->right = skew(t->right);
    t = split(t);
    t->right = split(t->right);
    return t;
}

static void aa_free(aa_node *t) {
    if (t == NULL) return;
    aa_free(t->left);
    aa_free(t->right);
    free(t);
}

static int ascending(int a, int b) { return (a > b) - (a < b); }

int main(void) {
    aa_node *set = NULL;

    while (__VERIFIER_nondet_int()) {
        if (__VERIFIER_nondet_int())
            set = aa_insert(set, __VERIFIER_nondet_int(), ascending);
        else
            set = aa_remove(set, __VERIFIER_nondet_int(), ascending);
    }
    aa_free(set);
    return 0;
}
