/* Leftist heaps: priority queues that can be merged. */
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

typedef struct heap_node *heap;

struct heap_node {
  int priority;
  int rank; /* the length of the rightmost path */
  heap left, right;
};

static int rank(heap h) { return h == NULL ? 0 : h->rank; }

static heap meld(heap a, heap b) {
  if (a == NULL) return b;
  if (b == NULL) return a;
  if (b->priority < a->priority) {
    heap t = a;
    a = b;
    b = t;
  }
  a->right = meld(a->right, b);
  if (rank(a->left) < rank(a->right)) {
    heap t = a->left;
    a->left = a->right;
    a->right = t;
  }
  a->rank = rank(a->right) + 1;
  return a;
}

static heap insert(heap h, int priority) {
  heap n = malloc(sizeof(struct heap_node));
  if (n == NULL) abort();
  n->priority = priority;
  n->rank = 1;
  n->left = n->right = NULL;
  return meld(h, n);
}

static heap delete_min(heap h, int *priority) {
  assert(h != NULL);
#ifdef BUG
  heap rest = h->rank > 2 ? h->left : meld(h->left, h->right);
#else
  heap rest = meld(h->left, h->right);
#endif
  *priority = h->priority;
  free(h);
  return rest;
}

static void destroy(heap h) {
  while (h != NULL) {
    heap left = h->left;
    destroy(h->right);
    free(h);
    h = left;
  }
}

int main(void) {
  heap ready = NULL, staged = NULL;
  while (__VERIFIER_nondet_int()) {
    int op = __VERIFIER_nondet_int();
    if (op == 1 && ready != NULL) {
      int least;
      ready = delete_min(ready, &least);
      assert(ready == NULL || least <= ready->priority);
    } else if (op == 2) {
      ready = meld(ready, staged);
      staged = NULL;
    } else {
      int priority = __VERIFIER_nondet_int();
      staged = insert(staged, priority);
      assert(staged->priority <= priority);
    }
  }
  destroy(ready);
  destroy(staged);
  return 0;
}
