// Each node should hold an input plus its position, but negative values are clamped to 0.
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
  int low = __VERIFIER_nondet_int();
  int high = __VERIFIER_nondet_int();
  struct node *head = make(low, NULL);
  struct node *tail = head;
  for (int value = low; value < high; value++) {
    tail->next = make(value < -1 ? 0 : value + 1, NULL);
    tail = tail->next;
  }
  int expected = low;
  while (head != NULL) {
    struct node *next = head->next;
    assert(head->data == expected);
    if (expected < high)
      expected++;
    free(head);
    head = next;
  }
  return 0;
}
