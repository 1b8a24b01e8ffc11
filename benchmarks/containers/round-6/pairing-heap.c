/* An intrusive pairing heap of events, under a comparison callback. The children of the root are paired in two passes. */
#include <assert.h>
#include <stddef.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

typedef struct ph_node {
    struct ph_node *child;
    struct ph_node *sibling;
} ph_node;

typedef struct {
    ph_node *root;
    int (*before)(const ph_node *, const ph_node *);
} ph_heap;

#define ph_entry(node, type, member) ((type *)((char *)(node) - offsetof(type, member)))

static ph_node *ph_link(ph_heap *heap, ph_node *a, ph_node *b) {
    if (a == NULL) return b;
    if (b == NULL) return a;
    if (heap->before(b, a)) {
        ph_node *t = a;
        a = b;
        b = t;
    }
    b->sibling = a->child;
    a->child = b;
    return a;
}

static void ph_push(ph_heap *heap, ph_node *node) {
    node->child = node->sibling = NULL;
    heap->root = ph_link(heap, heap->root, node);
}

static ph_node *ph_pop(ph_heap *heap) {
    ph_node *top = heap->root, *rest, *pairs = NULL;

    if (top == NULL) return NULL;
    for (rest = top->child; rest != NULL;) {
        ph_node *a = rest, *b = a->sibling;

#ifdef BUG
        if (b != NULL) b->sibling = NULL;
#endif
        rest = b != NULL ? b->sibling : NULL;
        a->sibling = NULL;
        if (b != NULL) b->sibling = NULL;
        a = ph_link(heap, a, b);
        a->sibling = pairs;
        pairs = a;
    }
    heap->root = NULL;
    while (pairs != NULL) {
        ph_node *a = pairs;

        pairs = a->sibling;
        a->sibling = NULL;
        heap->root = ph_link(heap, a, heap->root);
    }
    top->child = NULL;
    return top;
}

struct event {
    int     due;
    ph_node node;
};

static int is_sooner(const ph_node *a, const ph_node *b) {
    return ph_entry(a, const struct event, node)->due < ph_entry(b, const struct event, node)->due;
}

int main(void) {
    ph_heap  heap = {NULL, is_sooner};
    ph_node *node;

    while (__VERIFIER_nondet_int()) {
        if (__VERIFIER_nondet_int()) {
            struct event *e = malloc(sizeof *e);

            if (e == NULL) break;
            e->due = __VERIFIER_nondet_int();
            ph_push(&heap, &e->node);
            assert(ph_entry(heap.root, struct event, node)->due <= e->due);
        } else if ((node = ph_pop(&heap)) != NULL) {
            free(ph_entry(node, struct event, node));
        }
    }
    while ((node = ph_pop(&heap)) != NULL) free(ph_entry(node, struct event, node));
    return 0;
}
