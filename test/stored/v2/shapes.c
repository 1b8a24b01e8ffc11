// A queue of messages that own their text, filled and emptied in any order.
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

struct message {
  struct message *next;
  char *text;
  int priority;
};

static void discard(struct message *message) {
  if (message != NULL) {
    discard(message->next);
    free(message->text);
    free(message);
  }
}

int main(void) {
  struct message *head = NULL, *tail = NULL;
  while (__VERIFIER_nondet_int()) {
    int priority = __VERIFIER_nondet_int();
    if (priority > 0) {
      struct message *fresh = calloc(1, sizeof *fresh);
      fresh->text = malloc(8);
      fresh->priority = priority;
      if (tail != NULL)
        tail->next = fresh;
      else
        head = fresh;
      tail = fresh;
    } else if (head != NULL) {
      struct message *first = head;
      assert(first->priority > 0);
      head = first->next;
      if (head == NULL && !BUG)
        tail = NULL;
      free(first->text);
      free(first);
    }
  }
  discard(head);
  return 0;
}
