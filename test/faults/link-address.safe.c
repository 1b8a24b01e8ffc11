// A store through the address of a link field extends the list.
#include <assert.h>
#include <stdlib.h>
extern int __VERIFIER_nondet_int(void);

struct node {
  struct node *next;
};

int main(void) {
  struct node *head = NULL, **end = &head;
  while (__VERIFIER_nondet_int()) {
    *end = calloc(1, sizeof **end);
    end = &(*end)->next;
  }
  assert(*end == NULL);
  while (head) {
    struct node *rest = head->next;
    free(head);
    head = rest;
  }
  return 0;
}
