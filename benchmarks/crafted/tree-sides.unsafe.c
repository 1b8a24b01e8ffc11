// Left children should hold one input and right children another, but a new left child copies its parent.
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
  int onLeft = __VERIFIER_nondet_int();
  int onRight = __VERIFIER_nondet_int();
  struct node *root = leaf(onLeft);
  while (__VERIFIER_nondet_int()) {
    struct node *p = root;
    while (p->left != NULL && p->right != NULL)
      p = __VERIFIER_nondet_int() ? p->left : p->right;
    if (p->left == NULL)
      p->left = leaf(p->data);
    else
      p->right = leaf(onRight);
  }
  int expected = onLeft;
  for (struct node *p = root; p != NULL;) {
    assert(p->data == expected);
    int goLeft = __VERIFIER_nondet_int();
    expected = goLeft ? onLeft : onRight;
    p = goLeft ? p->left : p->right;
  }
  return 0;
}
