// An item is freed before DL_DELETE unlinks it (unreach-call and valid-memsafety).
#include <assert.h>
#include <stdlib.h>
#include <utlist.h>

extern int __VERIFIER_nondet_int(void);

struct item {
  int value;
  struct item *prev, *next;
};

int main(void) {
  struct item *head = NULL, *item, *next;
  while (__VERIFIER_nondet_int()) {
    item = malloc(sizeof *item);
    item->value = head == NULL ? 0 : 1;
    DL_APPEND(head, item);
  }
  DL_FOREACH(head, item)
    assert(item->value == (item != head));
  DL_FOREACH_SAFE(head, item, next) {
    free(item);
    DL_DELETE(head, item);
  }
  return 0;
}
