/* An ordered set as a skip list. Each node has as many forward pointers as its height. */
#include <assert.h>
#include <stdbool.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

#define SL_MAX_HEIGHT 4

typedef struct sl_node {
    int key;
    struct sl_node *forward[];
} sl_node;

typedef struct {
    sl_node *head;
    int height;
} skiplist;

static sl_node *sl_node_new(int key, int height) {
    sl_node *n = calloc(1, sizeof(sl_node) + height * sizeof(sl_node *));
    if (n == NULL) abort();
    n->key = key;
    return n;
}

static sl_node *sl_seek(const skiplist *sl, int key, sl_node **path) {
    sl_node *n = sl->head;
    for (int i = sl->height - 1; i >= 0; i--) {
        while (n->forward[i] && n->forward[i]->key < key) n = n->forward[i];
        path[i] = n;
    }
    return n->forward[0];
}

static bool sl_insert(skiplist *sl, int key) {
    sl_node *path[SL_MAX_HEIGHT], *n = sl_seek(sl, key, path);
    if (n && n->key == key) return false;

    int height = 1;
    while (height < SL_MAX_HEIGHT && (__VERIFIER_nondet_int() & 1)) height++;
    while (sl->height < height) path[sl->height++] = sl->head;

    n = sl_node_new(key, height);
    for (int i = 0; i < height; i++) {
        n->forward[i] = path[i]->forward[i];
        path[i]->forward[i] = n;
    }
    return true;
}

static bool sl_erase(skiplist *sl, int key) {
    sl_node *path[SL_MAX_HEIGHT], *n = sl_seek(sl, key, path);
    if (!n || n->key != key) return false;
#ifdef BUG
    for (int i = 0; i < sl->height && path[i]->forward[i]; i++)
#else
    for (int i = 0; i < sl->height && path[i]->forward[i] == n; i++)
#endif
        path[i]->forward[i] = n->forward[i];
    free(n);
    while (sl->height > 1 && !sl->head->forward[sl->height - 1]) sl->height--;
    return true;
}

static void sl_destroy(skiplist *sl) {
    for (sl_node *n = sl->head, *next; n; n = next) {
        next = n->forward[0];
        free(n);
    }
}

int main(void) {
    skiplist sl = {sl_node_new(0, SL_MAX_HEIGHT), 1};
    while (__VERIFIER_nondet_int()) {
        int key = __VERIFIER_nondet_int();
        if (__VERIFIER_nondet_int()) {
            sl_insert(&sl, key);
            assert(sl.head->forward[0] != NULL);
        } else {
            sl_erase(&sl, key);
        }
        assert(sl.height >= 1 && sl.height <= SL_MAX_HEIGHT);
    }
    sl_destroy(&sl);
    return 0;
}
