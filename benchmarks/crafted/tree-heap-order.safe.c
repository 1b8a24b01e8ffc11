// Inputs are hung below smaller ones in a tree, so values never fall on the way down.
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
    int value = __VERIFIER_nondet_int();
    struct node *p = root;
    while (p->left != NULL && p->right != NULL)
      p = __VERIFIER_nondet_int() ? p->left : p->right;
    if (value < p->data)
      continue;
    if (p->left == NULL)
      p->left = leaf(value);
    else
      p->right = leaf(value);
  }
  int above = root->data;
  for (struct node *p = root; p != NULL; p = __VERIFIER_nondet_int() ? p->left : p->right) {
    assert(p->data >= above);
    above = p->data;
  }
  return 0;
}
