// Entries that are looked up move to the front of a doubly linked list, whose links stay consistent.
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

struct entry {
  int key;
  struct entry *prev;
  struct entry *next;
};

static struct entry *head;

static void link_first(struct entry *entry) {
  entry->prev = NULL;
  entry->next = head;
  if (head)
    head->prev = entry;
  head = entry;
}

static void touch(int key) {
  struct entry *entry = head;
  while (entry && entry->key != key)
    entry = entry->next;
  if (!entry) {
    entry = malloc(sizeof *entry);
    entry->key = key;
    link_first(entry);
  } else if (entry != head) {
    entry->prev->next = entry->next;
    if (entry->next)
      entry->next->prev = entry->prev;
    link_first(entry);
  }
}

int main(void) {
  while (__VERIFIER_nondet_int()) {
    int key = __VERIFIER_nondet_int();
    touch(key);
    assert(head->key == key);
    for (struct entry *entry = head; entry->next; entry = entry->next)
      assert(entry->next->prev == entry);
  }
  while (head) {
    struct entry *next = head->next;
    free(head);
    head = next;
  }
  return 0;
}
