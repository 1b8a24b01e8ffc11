// A search tree of positive keys, built and walked by recursion.
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

struct tree {
  int key;
  struct tree *left, *right;
};

static struct tree *insert(struct tree *root, int key) {
  if (root == NULL) {
    root = malloc(sizeof *root);
    root->key = key;
    root->left = root->right = NULL;
  } else if (key < root->key) {
    root->left = insert(root->left, key);
  } else {
    root->right = insert(root->right, key);
  }
  return root;
}

static void check(struct tree *root) {
  if (root != NULL) {
    assert(root->key > 0);
    check(root->left);
    check(root->right);
  }
}

int main(void) {
  struct tree *root = NULL;
  while (__VERIFIER_nondet_int()) {
    int key = __VERIFIER_nondet_int();
    if (key > 0 - BUG)
      root = insert(root, key);
  }
  check(root);
  return 0;
}
