/* A binary search tree with parent pointers and no recursion. */
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

typedef struct bst_node {
    struct bst_node *parent, *left, *right;
    int key;
} bst_node;

typedef struct bst {
    bst_node *root;
} bst;

static bst_node *bst_find(const bst *t, int key) {
    bst_node *n = t->root;
    while (n != NULL && n->key != key) n = key < n->key ? n->left : n->right;
    return n;
}

static bst_node *bst_insert(bst *t, int key) {
    bst_node *parent = NULL, *n = t->root;
    while (n != NULL) {
        if (key == n->key) return n;
        parent = n;
        n = key < n->key ? n->left : n->right;
    }
    n = malloc(sizeof *n);
    if (n == NULL) return NULL;
    *n = (bst_node){.parent = parent, .key = key};
    if (parent == NULL) t->root = n;
    else if (key < parent->key) parent->left = n;
    else parent->right = n;
    return n;
}

static bst_node *leftmost(bst_node *n) {
    while (n != NULL && n->left != NULL) n = n->left;
    return n;
}

static bst_node *bst_next(bst_node *n) {
    if (n->right != NULL) return leftmost(n->right);
    while (n->parent != NULL && n == n->parent->right) n = n->parent;
    return n->parent;
}

static void replace(bst *t, bst_node *old, bst_node *with) {
    if (old->parent == NULL) t->root = with;
    else if (old->parent->left == old) old->parent->left = with;
    else old->parent->right = with;
    if (with != NULL) with->parent = old->parent;
}

static void bst_erase(bst *t, bst_node *n) {
    if (n->left != NULL && n->right != NULL) {
        bst_node *heir = leftmost(n->right);
        n->key = heir->key;
        n = heir;
#ifdef BUG
        replace(t, n, NULL);
        free(n);
        return;
#endif
    }
    replace(t, n, n->left != NULL ? n->left : n->right);
    free(n);
}

int main(void) {
    bst index = {NULL};
    while (__VERIFIER_nondet_int()) {
        int key = __VERIFIER_nondet_int();
        if (__VERIFIER_nondet_int() > 1) {
            bst_node *n = bst_insert(&index, key);
            assert(n == NULL || n->key == key);
        } else {
            bst_node *n = bst_find(&index, key);
            if (n != NULL) bst_erase(&index, n);
        }
        assert(index.root == NULL || index.root->parent == NULL);
    }
    for (bst_node *n = leftmost(index.root); n != NULL; n = bst_next(n))
        assert(n->left == NULL || n->left->parent == n);
    while (index.root != NULL) bst_erase(&index, index.root);
    return 0;
}
