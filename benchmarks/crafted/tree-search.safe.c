// In a binary search tree of inputs, each left child is smaller than its parent and each right child larger.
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
  struct node *root = leaf(__VERIFIER_nondet_int());
  while (__VERIFIER_nondet_int()) {
    int key = __VERIFIER_nondet_int();
    struct node *p = root;
    while (key != p->data) {
      struct node *child = key < p->data ? p->left : p->right;
      if (child == NULL) {
        if (key < p->data)
          p->left = leaf(key);
        else
          p->right = leaf(key);
        break;
      }
      p = child;
    }
  }
  for (struct node *p = root; p != NULL; p = __VERIFIER_nondet_int() ? p->left : p->right) {
    assert(p->left == NULL || p->left->data < p->data);
    assert(p->right == NULL || p->right->data > p->data);
  }
  return 0;
}
