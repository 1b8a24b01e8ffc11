/* Pending timeouts, kept by deadline on a tail queue in the manner of the BSD macros. */
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

#define TQ_HEAD(name, type) struct name { struct type *first; struct type **last; }
#define TQ_ENTRY(type) struct { struct type *next; struct type **prev; }
#define TQ_FIRST(h) ((h)->first)
#define TQ_NEXT(e, f) ((e)->f.next)
#define TQ_INIT(h) do { (h)->first = NULL; (h)->last = &(h)->first; } while (0)
#define TQ_FOREACH(e, h, f) for ((e) = TQ_FIRST(h); (e) != NULL; (e) = TQ_NEXT(e, f))
#define TQ_APPEND(h, e, f) do {                 \
	(e)->f.next = NULL;                     \
	(e)->f.prev = (h)->last;                \
	*(h)->last = (e);                       \
	(h)->last = &(e)->f.next;               \
} while (0)
#define TQ_BEFORE(at, e, f) do {                \
	(e)->f.prev = (at)->f.prev;             \
	(e)->f.next = (at);                     \
	*(at)->f.prev = (e);                    \
	(at)->f.prev = &(e)->f.next;            \
} while (0)
#define TQ_REMOVE(h, e, f) do {                 \
	if ((e)->f.next != NULL)                \
		(e)->f.next->f.prev = (e)->f.prev; \
	else                                    \
		(h)->last = (e)->f.prev;        \
	*(e)->f.prev = (e)->f.next;             \
} while (0)

struct timeout {
	int			to_id;
	int			to_when;
	TQ_ENTRY(timeout)	to_link;
};

static TQ_HEAD(timeout_queue, timeout) pending;

static void
timeout_enqueue(struct timeout *to)
{
	struct timeout *at;

	TQ_FOREACH(at, &pending, to_link) {
		if (at->to_when > to->to_when) {
			TQ_BEFORE(at, to, to_link);
			return;
		}
	}
	TQ_APPEND(&pending, to, to_link);
}

static void
timeout_set(int id, int when)
{
	struct timeout *to;

	TQ_FOREACH(to, &pending, to_link)
		if (to->to_id == id)
			break;
	if (to != NULL) {
#ifdef BUG
		if (when > to->to_when) {
			to->to_when = when;
			return;
		}
#endif
		TQ_REMOVE(&pending, to, to_link);
	} else if ((to = malloc(sizeof(*to))) == NULL)
		return;
	to->to_id = id;
	to->to_when = when;
	timeout_enqueue(to);
}

static void
timeout_expire(int now)
{
	struct timeout *to;

	while ((to = TQ_FIRST(&pending)) != NULL && to->to_when <= now) {
		TQ_REMOVE(&pending, to, to_link);
		assert(TQ_FIRST(&pending) == NULL || TQ_FIRST(&pending)->to_when >= to->to_when);
		free(to);
	}
}

int
main(void)
{
	struct timeout *to;

	TQ_INIT(&pending);
	while (__VERIFIER_nondet_int()) {
		int id = __VERIFIER_nondet_int();
		int when = __VERIFIER_nondet_int();

		if (id > 1)
			timeout_set(id, when);
		else
			timeout_expire(when);
	}
	while ((to = TQ_FIRST(&pending)) != NULL) {
		TQ_REMOVE(&pending, to, to_link);
		free(to);
	}
	assert(pending.last == &pending.first);
	return (0);
}
