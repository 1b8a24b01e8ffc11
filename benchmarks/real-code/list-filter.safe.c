// Expired entries leave a LIST during a walk that saves the next one (unreach-call and valid-memsafety).
#include <assert.h>
#include <stdlib.h>
#include <sys/queue.h>

extern int __VERIFIER_nondet_int(void);

struct entry {
  int expired;
  LIST_ENTRY(entry) link;
};
LIST_HEAD(cache, entry);

int main(void) {
  struct cache entries;
  struct entry *entry, *next;
  LIST_INIT(&entries);
  while (__VERIFIER_nondet_int()) {
    entry = malloc(sizeof *entry);
    entry->expired = __VERIFIER_nondet_int();
    LIST_INSERT_HEAD(&entries, entry, link);
  }
  for (entry = LIST_FIRST(&entries); entry != NULL; entry = next) {
    next = LIST_NEXT(entry, link);
    if (entry->expired) {
      LIST_REMOVE(entry, link);
      free(entry);
    }
  }
  while (!LIST_EMPTY(&entries)) {
    entry = LIST_FIRST(&entries);
    assert(!entry->expired);
    LIST_REMOVE(entry, link);
    free(entry);
  }
  return 0;
}
