/* Points of the plane in a recursive search tree that splits on each axis in turn. */
#include <assert.h>
#include <stdbool.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

typedef struct KdNode {
    int pos[2];
    int axis;
    void *label;
    struct KdNode *below, *above;
} KdNode;

typedef struct {
    KdNode *root;
    int size;
    void (*dropLabel)(void *);
} KdTree;

static bool insertAt(KdNode **where, const int *pos, int axis, void *label) {
    KdNode *node = *where;
    if (node) {
        KdNode **side = pos[node->axis] < node->pos[node->axis] ? &node->below : &node->above;
        return insertAt(side, pos, 1 - node->axis, label);
    }
    node = malloc(sizeof *node);
    if (!node) return false;
    node->pos[0] = pos[0];
    node->pos[1] = pos[1];
    node->axis = axis;
    node->label = label;
    node->below = node->above = NULL;
    *where = node;
    return true;
}

static bool kdInsert(KdTree *tree, const int *pos, void *label) {
    if (tree->size >= 10000 || !insertAt(&tree->root, pos, 0, label)) return false;
    tree->size++;
    return true;
}

static const KdNode *anyWithin(const KdNode *node, const int *lo, const int *hi) {
    if (!node) return NULL;
    const int *p = node->pos;
    if (lo[0] <= p[0] && p[0] <= hi[0] && lo[1] <= p[1] && p[1] <= hi[1]) return node;
    const KdNode *found = NULL;
    if (lo[node->axis] < p[node->axis]) found = anyWithin(node->below, lo, hi);
    if (!found && hi[node->axis] >= p[node->axis]) found = anyWithin(node->above, lo, hi);
    return found;
}

static void dropAll(KdNode *node, void (*dropLabel)(void *)) {
    if (!node) return;
    dropAll(node->below, dropLabel);
#ifdef BUG
    dropAll(node->above, NULL);
#else
    dropAll(node->above, dropLabel);
#endif
    if (dropLabel) dropLabel(node->label);
    free(node);
}

static void kdClear(KdTree *tree) {
    dropAll(tree->root, tree->dropLabel);
    tree->root = NULL;
    tree->size = 0;
}

int main(void) {
    KdTree tree = {NULL, 0, free};
    while (__VERIFIER_nondet_int()) {
        int op = __VERIFIER_nondet_int(), pos[2];
        pos[0] = __VERIFIER_nondet_int();
        pos[1] = __VERIFIER_nondet_int();
        if (op == 0) {
            kdClear(&tree);
        } else if (op == 1) {
            const int origin[2] = {0, 0};
            const KdNode *hit = anyWithin(tree.root, origin, pos);
            if (hit) assert(tree.size > 0 && *(const int *)hit->label > 1);
        } else if (op > 1) {
            int *label = malloc(sizeof *label);
            if (!label) break;
            *label = op;
            if (!kdInsert(&tree, pos, label)) free(label);
        }
    }
    kdClear(&tree);
    return 0;
}
