/* A left-leaning red-black tree from integers to owned strings. Putting a key again replaces its string. */
#include <assert.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

extern int __VERIFIER_nondet_int(void);

typedef struct rb_node {
    struct rb_node *link[2];
    bool            red;
    int             key;
    char           *text;
} rb_node;

typedef struct {
    rb_node *root;
    size_t   count;
} rb_map;

static bool is_red(const rb_node *n) { return n != NULL && n->red; }

static rb_node *rotate(rb_node *h, int dir) {
    rb_node *x = h->link[!dir];

    h->link[!dir] = x->link[dir];
    x->link[dir] = h;
    x->red = h->red;
    h->red = true;
    return x;
}

static rb_node *put_below(rb_map *map, rb_node *h, int key, char *text) {
    if (h == NULL) {
        if ((h = calloc(1, sizeof *h)) == NULL) abort();
        h->red = true;
        h->key = key;
        h->text = text;
        map->count++;
        return h;
    }
    if (key == h->key) {
        free(h->text);
        h->text = text;
    } else {
        int dir = key > h->key;

        h->link[dir] = put_below(map, h->link[dir], key, text);
    }
    if (is_red(h->link[1]) && !is_red(h->link[0])) h = rotate(h, 0);
    if (is_red(h->link[0]) && is_red(h->link[0]->link[0])) h = rotate(h, 1);
#ifdef BUG
    if (is_red(h->link[0])) {
#else
    if (is_red(h->link[0]) && is_red(h->link[1])) {
#endif
        h->red = true;
        h->link[0]->red = h->link[1]->red = false;
    }
    return h;
}

static void rb_put(rb_map *map, int key, const char *text) {
    char *copy = strdup(text);

    if (copy == NULL) return;
    map->root = put_below(map, map->root, key, copy);
    map->root->red = false;
}

static const rb_node *rb_find(const rb_map *map, int key) {
    const rb_node *n = map->root;

    while (n != NULL && n->key != key) n = n->link[key > n->key];
    return n;
}

static void rb_destroy(rb_node *n) {
    if (n == NULL) return;
    rb_destroy(n->link[0]);
    rb_destroy(n->link[1]);
    free(n->text);
    free(n);
}

int main(void) {
    rb_map map = {NULL, 0};

    while (__VERIFIER_nondet_int()) {
        int key = __VERIFIER_nondet_int();

        if (__VERIFIER_nondet_int()) {
            rb_put(&map, key, key < 0 ? "below" : "not below");
        } else {
            const rb_node *n = rb_find(&map, key);

            assert(n == NULL || strlen(n->text) > 0);
        }
        assert(!is_red(map.root));
    }
    rb_destroy(map.root);
    return 0;
}
