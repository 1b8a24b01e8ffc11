// A STAILQ serves requests in the order of their tickets (unreach-call and valid-memsafety).
#include <assert.h>
#include <stdlib.h>
#include <sys/queue.h>

extern int __VERIFIER_nondet_int(void);

struct request {
  int ticket;
  STAILQ_ENTRY(request) link;
};
STAILQ_HEAD(queue, request);

int main(void) {
  struct queue waiting = STAILQ_HEAD_INITIALIZER(waiting);
  int issued = 0, served = 0;
  while (__VERIFIER_nondet_int()) {
    struct request *request = malloc(sizeof *request);
    request->ticket = issued++;
    STAILQ_INSERT_TAIL(&waiting, request, link);
  }
  while (!STAILQ_EMPTY(&waiting)) {
    struct request *request = STAILQ_FIRST(&waiting);
    STAILQ_REMOVE_HEAD(&waiting, link);
    assert(request->ticket == served);
    served++;
    free(request);
  }
  return 0;
}
