// A doubly linked list of rising keys is cut at a key, and each part is freed from the cut outwards.
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

struct entry {
  int key;
  struct entry *prev;
  struct entry *next;
};

int main(void) {
  struct entry *head = NULL;
  struct entry *tail = NULL;
  while (__VERIFIER_nondet_int()) {
    int key = __VERIFIER_nondet_int();
    if (tail && key < tail->key)
      continue;
    struct entry *entry = malloc(sizeof *entry);
    entry->key = key;
    entry->prev = tail;
    entry->next = NULL;
    if (tail)
      tail->next = entry;
    else
      head = entry;
    tail = entry;
  }

  int bound = __VERIFIER_nondet_int();
  struct entry *upper = head;
  while (upper && upper->key < bound)
    upper = upper->next;
  struct entry *lower = upper ? upper->prev : tail;
  if (lower)
    lower->next = NULL;
  if (upper)
    upper->prev = NULL;

  while (lower) {
    struct entry *prev = lower->prev;
    assert(lower->key < bound);
    free(lower);
    lower = prev;
  }
  while (upper) {
    struct entry *next = upper->next;
    assert(upper->key >= bound);
    free(upper);
    upper = next;
  }
  return 0;
}
