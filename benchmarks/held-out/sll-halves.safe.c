// A slow and a fast pointer cut a list in two, and the halves are marked differently.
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

static void mark(struct node *list, int key) {
  for (; list; list = list->next)
    list->key = key;
}

int main(void) {
  struct node *front = push(NULL, 0);
  while (__VERIFIER_nondet_int())
    front = push(front, 0);

  struct node *slow = front;
  for (struct node *fast = front->next; fast && fast->next; fast = fast->next->next)
    slow = slow->next;
  struct node *back = slow->next;
  slow->next = NULL;

  mark(front, 1);
  mark(back, 2);
  for (struct node *p = front; p; p = p->next)
    assert(p->key == 1);
  destroy(front);
  destroy(back);
  return 0;
}
