/* A search tree that brings each key that is asked for to its root, from the top down. */
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

typedef struct splay_node *splay_t;
struct splay_node {
    splay_t left, right;
    long key;
};

static splay_t
splay(splay_t t, long key)
{
    struct splay_node sides = { NULL, NULL, 0 };
    splay_t less = &sides, more = &sides, up;

    while (key != t->key) {
        if (key < t->key) {
            if ((up = t->left) != NULL && key < up->key) {
                t->left = up->right;
                up->right = t;
                t = up;
            }
            if (t->left == NULL)
                break;
            more->left = t;
            more = t;
            t = t->left;
        } else {
            if ((up = t->right) != NULL && key > up->key) {
                t->right = up->left;
                up->left = t;
                t = up;
            }
            if (t->right == NULL)
                break;
            less->right = t;
            less = t;
            t = t->right;
        }
    }
    less->right = t->left;
    more->left = t->right;
    t->left = sides.right;
    t->right = sides.left;
    return (t);
}

static int
splay_insert(splay_t *root, long key)
{
    splay_t n, t = *root;

    if (t != NULL && (*root = t = splay(t, key))->key == key)
        return (0);
    if ((n = calloc(1, sizeof(*n))) == NULL)
        return (-1);
    n->key = key;
    if (t != NULL && key < t->key) {
        n->left = t->left;
        n->right = t;
        t->left = NULL;
    } else if (t != NULL) {
        n->right = t->right;
        n->left = t;
        t->right = NULL;
    }
    *root = n;
    return (0);
}

static void
splay_delete(splay_t *root, long key)
{
    splay_t t;

    if (*root == NULL || (*root = t = splay(*root, key))->key != key)
        return;
    if (t->left == NULL)
        *root = t->right;
    else {
#ifdef BUG
        *root = t->left;
#else
        /* Every key on the left is smaller, so the largest comes up and has no right child. */
        *root = splay(t->left, key);
#endif
        (*root)->right = t->right;
    }
    free(t);
}

int
main(void)
{
    splay_t root = NULL;

    while (__VERIFIER_nondet_int()) {
        long key = __VERIFIER_nondet_int();

        if (!__VERIFIER_nondet_int())
            splay_delete(&root, key);
        else if (splay_insert(&root, key) == 0)
            assert(root != NULL && root->key == key);
    }
    while (root != NULL)
        splay_delete(&root, root->key);
    return (0);
}
