/* Topics, each with its listeners. A listener either calls a function or keeps the last event in a box of its own. */
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

struct topic;

struct listener {
  struct listener* next;
  struct topic* topic;
  int once;
  enum { LISTEN_CALL, LISTEN_LATCH } kind;
  union {
    struct { void (*fn)(void* arg, int event); void* arg; } call;
    int* latch;
  } u;
};

struct topic {
  struct topic* next;
  struct listener* listeners;
  int id;
};

static struct topic* bus_topic(struct topic** bus, int id) {
  struct topic* t;
  for (t = *bus; t != NULL; t = t->next)
    if (t->id == id) return t;
  t = malloc(sizeof(*t));
  if (t == NULL) abort();
  t->id = id;
  t->listeners = NULL;
  t->next = *bus;
  return *bus = t;
}

static struct listener* listener_new(struct topic* t, int once) {
  struct listener* l = malloc(sizeof(*l));
  if (l == NULL) abort();
  l->topic = t;
  l->once = once;
  l->next = t->listeners;
  t->listeners = l;
  return l;
}

static void listener_close(struct listener* l) {
  struct listener** p = &l->topic->listeners;
  while (*p != l) p = &(*p)->next;
  *p = l->next;
  if (l->kind == LISTEN_LATCH) free(l->u.latch);
  free(l);
}

static void topic_emit(struct topic* t, int event) {
  struct listener* next;
  for (struct listener* l = t->listeners; l != NULL; l = next) {
    next = l->next;
    assert(l->topic == t);
    switch (l->kind) {
      case LISTEN_CALL: l->u.call.fn(l->u.call.arg, event); break;
      case LISTEN_LATCH: *l->u.latch = event; break;
      default: assert(0 && "unknown kind of listener");
    }
    if (l->once) listener_close(l);
#ifdef BUG
    if (next != NULL && next->once) next = l->next;
#endif
  }
}

static void bus_close(struct topic** bus) {
  while (*bus != NULL) {
    struct topic* t = *bus;
    while (t->listeners != NULL) listener_close(t->listeners);
    *bus = t->next;
    free(t);
  }
}

static void track_highest(void* arg, int event) {
  int* highest = arg;
  if (event > *highest) *highest = event;
}

int main(void) {
  struct topic* bus = NULL;
  int highest = 0;
  while (__VERIFIER_nondet_int()) {
    struct topic* t = bus_topic(&bus, __VERIFIER_nondet_int());
    int op = __VERIFIER_nondet_int();
    if (op == 1 || op == 2) {
      struct listener* l = listener_new(t, op == 2);
      l->kind = LISTEN_CALL;
      l->u.call.fn = track_highest;
      l->u.call.arg = &highest;
    } else if (op == 4 || op == 5) {
      struct listener* l = listener_new(t, op == 5);
      l->kind = LISTEN_LATCH;
      l->u.latch = calloc(1, sizeof(int));
      if (l->u.latch == NULL) abort();
    } else {
      topic_emit(t, op);
    }
  }
  assert(highest >= 0);
  bus_close(&bus);
  return 0;
}
