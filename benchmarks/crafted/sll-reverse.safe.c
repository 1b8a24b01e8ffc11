// A list that counts down from N - 1 counts up from 0 once it is reversed in place.
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

struct node {
  int data;
  struct node *next;
};

static struct node *make(int data, struct node *next) {
  struct node *fresh = malloc(sizeof *fresh);
  fresh->data = data;
  fresh->next = next;
  return fresh;
}

int main(void) {
  int n = __VERIFIER_nondet_int();
  struct node *list = NULL;
  for (int i = 0; i < n; i++)
    list = make(i, list);
  struct node *reversed = NULL;
  while (list != NULL) {
    struct node *next = list->next;
    list->next = reversed;
    reversed = list;
    list = next;
  }
  int position = 0;
  for (struct node *p = reversed; p != NULL; p = p->next) {
    assert(p->data == position);
    position++;
  }
  return 0;
}
