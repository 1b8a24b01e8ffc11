// A TAILQ grows at its tail, is checked, and is drained from its head (unreach-call and valid-memsafety).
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
  struct message *message;
  TAILQ_INIT(&box);
  while (__VERIFIER_nondet_int()) {
    message = malloc(sizeof *message);
    message->size = __VERIFIER_nondet_int() ? 64 : 512;
    TAILQ_INSERT_TAIL(&box, message, link);
  }
  TAILQ_FOREACH(message, &box, link)
    assert(message->size >= 64);
  while ((message = TAILQ_FIRST(&box)) != NULL) {
    TAILQ_REMOVE(&box, message, link);
    free(message);
  }
  return 0;
}
