// A worklist marks every node of a tree, so any descent meets only marked nodes.
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

struct tree {
  int marked;
  struct tree *left, *right;
};

struct work {
  struct tree *tree;
  struct work *next;
};

static struct work *schedule(struct work *pending, struct tree *tree) {
  struct work *work = malloc(sizeof *work);
  work->tree = tree;
  work->next = pending;
  return work;
}

int main(void) {
  struct tree *root = calloc(1, sizeof *root);
  while (__VERIFIER_nondet_int()) {
    struct tree *at = root;
    while (at->left && at->right)
      at = __VERIFIER_nondet_int() ? at->left : at->right;
    if (!at->left && (at->right || __VERIFIER_nondet_int()))
      at->left = calloc(1, sizeof *at);
    else
      at->right = calloc(1, sizeof *at);
  }

  for (struct work *pending = schedule(NULL, root); pending;) {
    struct work *work = pending;
    struct tree *tree = work->tree;
    pending = work->next;
    free(work);
    tree->marked = 1;
    if (tree->left)
      pending = schedule(pending, tree->left);
    if (tree->right)
      pending = schedule(pending, tree->right);
  }

  for (struct tree *at = root; at; at = __VERIFIER_nondet_int() ? at->left : at->right)
    assert(at->marked);
  return 0;
}
