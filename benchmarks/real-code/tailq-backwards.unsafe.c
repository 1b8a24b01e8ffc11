// Draining from the tail forgets to free the last message (unreach-call and valid-memsafety).
#include <assert.h>
#include <stdlib.h>
#include <sys/queue.h>

extern int __VERIFIER_nondet_int(void);

struct message {
  int size;
  TAILQ_ENTRY(message) link;
};
TAILQ_HEAD(mailbox, message);

int main(void) {
  struct mailbox box;
  TAILQ_INIT(&box);
  while (__VERIFIER_nondet_int()) {
    struct message *message = malloc(sizeof *message);
    message->size = 64;
    TAILQ_INSERT_HEAD(&box, message, link);
  }
  while (!TAILQ_EMPTY(&box)) {
    struct message *last = TAILQ_LAST(&box, mailbox);
    assert(last->size == 64);
    TAILQ_REMOVE(&box, last, link);
    if (!TAILQ_EMPTY(&box))
      free(last);
  }
  return 0;
}
