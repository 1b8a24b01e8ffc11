// A search tree counts how often each key was added, and is freed by rotations, without a stack.
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

struct tree {
  int key;
  int count;
  struct tree *left;
  struct tree *right;
};

static struct tree *single(int key) {
  struct tree *tree = calloc(1, sizeof *tree);
  tree->key = key;
  return tree;
}

static struct tree *add(struct tree *root, int key) {
  struct tree *parent = NULL;
  struct tree *at = root;
  while (at && at->key != key) {
    parent = at;
    at = key < at->key ? at->left : at->right;
  }
  if (!at) {
    at = single(key);
    if (!parent)
      root = at;
    else if (key < parent->key)
      parent->left = at;
    else
      parent->right = at;
  }
  if (at->count < 255)
    at->count++;
  return root;
}

int main(void) {
  struct tree *root = NULL;
  while (__VERIFIER_nondet_int())
    root = add(root, __VERIFIER_nondet_int());
  while (root) {
    struct tree *next;
    if (root->left) {
      next = root->left;
      root->left = next->right;
      next->right = root;
    } else {
      assert(1 <= root->count && root->count <= 255);
      next = root->right;
      free(root);
    }
    root = next;
  }
  return 0;
}
