// Keys are chained in four buckets, and each bucket holds only keys that hash to it.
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
  struct node *buckets[4] = {NULL};
  while (__VERIFIER_nondet_int()) {
    int key = __VERIFIER_nondet_int();
    if (key < 0 || key > 1000000)
      continue;
    struct node *found = buckets[key % 4];
    while (found && found->key != key)
      found = found->next;
    if (found)
      found->key += 4;
    else
      buckets[key % 4] = push(buckets[key % 4], key);
  }
  for (int i = 0; i < 4; ++i) {
    for (struct node *p = buckets[i]; p; p = p->next)
      assert(p->key % 4 == i);
    destroy(buckets[i]);
  }
  return 0;
}
