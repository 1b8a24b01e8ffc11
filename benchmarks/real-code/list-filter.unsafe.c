// An entry is freed inside LIST_FOREACH, which then reads it (unreach-call and valid-memsafety).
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
  struct entry *entry;
  LIST_INIT(&entries);
  while (__VERIFIER_nondet_int()) {
    entry = malloc(sizeof *entry);
    entry->expired = __VERIFIER_nondet_int();
    LIST_INSERT_HEAD(&entries, entry, link);
  }
  LIST_FOREACH(entry, &entries, link) {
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
