// The item that LL_SEARCH_SCALAR finds is freed, but stays in the list (unreach-call and valid-memsafety).
#include <assert.h>
#include <stdlib.h>
#include <utlist.h>

extern int __VERIFIER_nondet_int(void);

struct item {
  int value;
  struct item *next;
};

int main(void) {
  struct item *head = NULL, *item, *next;
  while (__VERIFIER_nondet_int()) {
    item = malloc(sizeof *item);
    item->value = __VERIFIER_nondet_int();
    LL_APPEND(head, item);
  }
  LL_SEARCH_SCALAR(head, item, value, 7);
  if (item != NULL) {
    assert(item->value == 7);
    free(item);
  }
  LL_FOREACH_SAFE(head, item, next) {
    LL_DELETE(head, item);
    free(item);
  }
  return 0;
}
