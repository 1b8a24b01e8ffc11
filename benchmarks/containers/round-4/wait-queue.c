/* Waiters on an intrusive circular list. A broadcast moves them all to a list on the stack before it wakes them. */
#include <assert.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

struct link {
	struct link *next, *prev;
};

#define link_owner(ptr, type, member) ((type *)((char *)(ptr) - offsetof(type, member)))

static inline void link_init(struct link *l) { l->next = l->prev = l; }
static inline bool link_empty(const struct link *l) { return l->next == l; }

static inline void link_before(struct link *pos, struct link *l)
{
	l->next = pos;
	l->prev = pos->prev;
	pos->prev->next = l;
	pos->prev = l;
}

static inline void link_remove(struct link *l)
{
	l->prev->next = l->next;
	l->next->prev = l->prev;
	link_init(l);
}

static void link_move_all(struct link *from, struct link *to)
{
	link_init(to);
	if (link_empty(from))
		return;
	*to = *from;
	to->next->prev = to;
#ifndef BUG
	to->prev->next = to;
#endif
	link_init(from);
}

struct waiter {
	int retries;
	struct link link;
	void (*wake)(struct waiter *self, struct link *queue);
};

static void wake_first(struct link *list, struct link *queue)
{
	struct waiter *w = link_owner(list->next, struct waiter, link);

	link_remove(&w->link);
	w->wake(w, queue);
}

static void broadcast(struct link *queue)
{
	struct link batch;

	link_move_all(queue, &batch);
	assert(link_empty(queue));
	while (!link_empty(&batch))
		wake_first(&batch, queue);
}

static void finish(struct waiter *self, struct link *queue)
{
	(void)queue;
	assert(link_empty(&self->link));
	free(self);
}

static void retry(struct waiter *self, struct link *queue)
{
	if (--self->retries == 0)
		self->wake = finish;
	link_before(queue, &self->link);
}

int main(void)
{
	struct link queue;

	link_init(&queue);
	while (__VERIFIER_nondet_int()) {
		int op = __VERIFIER_nondet_int();

		if (op == 0) {
			broadcast(&queue);
		} else if (op == 1) {
			if (!link_empty(&queue))
				wake_first(&queue, &queue);
		} else {
			struct waiter *w = malloc(sizeof(*w));

			if (!w)
				break;
			w->retries = op & 3;
			w->wake = w->retries ? retry : finish;
			link_before(&queue, &w->link);
		}
	}
	while (!link_empty(&queue))
		broadcast(&queue);
	return 0;
}
