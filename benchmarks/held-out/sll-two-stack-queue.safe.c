// A queue made of two stacks gives its tickets back in the order they were issued.
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

struct node {
  int key;
  struct node *next;
};

static struct node *push(struct node *list, int key) {
  struct node *node = malloc(sizeof *node);
  node->key = key;
  node->next = list;
  return node;
}

static void destroy(struct node *list) {
  while (list) {
    struct node *next = list->next;
    free(list);
    list = next;
  }
}

int main(void) {
  struct node *in = NULL, *out = NULL;
  int issued = 0, served = 0;
  while (__VERIFIER_nondet_int() && issued < 1000000) {
    if (__VERIFIER_nondet_int()) {
      in = push(in, ++issued);
      continue;
    }
    if (!out) {
      while (in) {
        struct node *next = in->next;
        in->next = out;
        out = in;
        in = next;
      }
    }
    if (out) {
      struct node *front = out;
      out = front->next;
      assert(front->key > served);
      served = front->key;
      free(front);
    }
  }
  destroy(in);
  destroy(out);
  return 0;
}
