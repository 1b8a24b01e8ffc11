// Each node of a tree should hold its depth, but a new right child always holds 1.
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

struct node {
  int data;
  struct node *left;
  struct node *right;
};

static struct node *leaf(int data) {
  struct node *fresh = malloc(sizeof *fresh);
  fresh->data = data;
  fresh->left = NULL;
  fresh->right = NULL;
  return fresh;
}

int main(void) {
  int limit = __VERIFIER_nondet_int();
  struct node *root = leaf(0);
  while (__VERIFIER_nondet_int()) {
    struct node *p = root;
    while (p->data < limit && __VERIFIER_nondet_int()) {
      if (__VERIFIER_nondet_int()) {
        if (p->left == NULL)
          p->left = leaf(p->data + 1);
        p = p->left;
      } else {
        if (p->right == NULL)
          p->right = leaf(root->data + 1);
        p = p->right;
      }
    }
  }
  int depth = -1;
  for (struct node *p = root; p != NULL; p = __VERIFIER_nondet_int() ? p->left : p->right) {
    depth++;
    assert(p->data == depth);
  }
  return 0;
}
