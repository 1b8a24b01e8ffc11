// A utlist LL list is built at its head, checked and deleted (unreach-call and valid-memsafety).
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
  int limit = __VERIFIER_nondet_int();
  for (int value = 0; value < limit; value++) {
    item = malloc(sizeof *item);
    item->value = value;
    LL_PREPEND(head, item);
  }
  LL_FOREACH(head, item)
    assert(item->value < limit);
  LL_FOREACH_SAFE(head, item, next) {
    LL_DELETE(head, item);
    free(item);
  }
  return 0;
}
