// Leaves of a tree are split into two ranges, and a descent finds a leaf that covers the key.
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

struct range {
  int low, high;
  struct range *left, *right;
};

static struct range *leaf(int low, int high) {
  struct range *range = malloc(sizeof *range);
  *range = (struct range){low, high, NULL, NULL};
  return range;
}

static struct range *covering(struct range *range, int key) {
  while (range->left)
    range = key < range->left->high ? range->left : range->right;
  return range;
}

int main(void) {
  int size = __VERIFIER_nondet_int();
  if (size <= 0)
    return 0;
  struct range *root = leaf(0, size);
  while (__VERIFIER_nondet_int()) {
    int key = __VERIFIER_nondet_int();
    if (key < 0 || key >= size)
      continue;
    struct range *range = covering(root, key);
    assert(range->low <= key && key < range->high);
    if (range->low < key) {
      range->left = leaf(range->low, key);
      range->right = leaf(key, range->high);
    }
  }
  return 0;
}
