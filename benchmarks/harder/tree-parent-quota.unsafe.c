// In a tree with parent links, which is freed from the leaves up, no node has more quota than its parent.
// Bug: a quota is capped by that of the root instead of the parent.
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

struct group {
  int quota;
  struct group *parent;
  struct group *left;
  struct group *right;
};

static struct group *group(struct group *parent, int quota) {
  struct group *made = malloc(sizeof *made);
  made->quota = quota;
  made->parent = parent;
  made->left = made->right = NULL;
  return made;
}

int main(void) {
  struct group *root = group(NULL, __VERIFIER_nondet_int());
  while (__VERIFIER_nondet_int()) {
    struct group *at = root;
    while (at->left && at->right)
      at = __VERIFIER_nondet_int() ? at->left : at->right;
    int quota = __VERIFIER_nondet_int();
    if (quota > root->quota)
      quota = root->quota;
    if (!at->left)
      at->left = group(at, quota);
    else
      at->right = group(at, quota);
  }

  struct group *at = root;
  while (at) {
    if (at->left) {
      at = at->left;
    } else if (at->right) {
      at = at->right;
    } else {
      struct group *parent = at->parent;
      if (parent) {
        assert(at->quota <= parent->quota);
        if (parent->left == at)
          parent->left = NULL;
        else
          parent->right = NULL;
      }
      free(at);
      at = parent;
    }
  }
  return 0;
}
