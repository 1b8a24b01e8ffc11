/* Packets of any length wait on singly linked tail queues, in the manner of the BSD macros. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

extern int __VERIFIER_nondet_int(void);

#define SQ_HEAD(name, type) struct name { struct type *sq_first, **sq_last; }
#define SQ_ENTRY(type) struct { struct type *sq_next; }
#define SQ_EMPTY(h) ((h)->sq_first == NULL)
#define SQ_INIT(h) do { (h)->sq_first = NULL; (h)->sq_last = &(h)->sq_first; } while (0)
#define SQ_INSERT_TAIL(h, e, f) do {					\
	(e)->f.sq_next = NULL;						\
	*(h)->sq_last = (e);						\
	(h)->sq_last = &(e)->f.sq_next;					\
} while (0)
#define SQ_REMOVE_HEAD(h, f) do {					\
	if (((h)->sq_first = (h)->sq_first->f.sq_next) == NULL)		\
		(h)->sq_last = &(h)->sq_first;				\
} while (0)
#define SQ_CONCAT(to, from) do {					\
	*(to)->sq_last = (from)->sq_first;				\
	(to)->sq_last = (from)->sq_last;				\
	SQ_INIT(from);							\
} while (0)

#define MTU		1500
#define MAX_PACKETS	4096

struct packet {
	SQ_ENTRY(packet) entry;
	size_t		 len;
	size_t		 sent;
	unsigned char	 data[];
};

struct channel {
	SQ_HEAD(packetq, packet) corked, wire;
	unsigned	 npackets;
};

static int
chan_write(struct channel *ch, int fill, size_t len)
{
	struct packet *p;

	if (len == 0 || len > MTU || ch->npackets >= MAX_PACKETS)
		return -1;
	if ((p = malloc(sizeof(*p) + len)) == NULL)
		return -1;
	memset(p->data, fill, len);
	p->len = len;
	p->sent = 0;
	SQ_INSERT_TAIL(&ch->corked, p, entry);
	ch->npackets++;
	return 0;
}

static void
chan_uncork(struct channel *ch)
{
#ifndef BUG
	if (SQ_EMPTY(&ch->corked))
		return;
#endif
	SQ_CONCAT(&ch->wire, &ch->corked);
}

static size_t
chan_drain(struct channel *ch, unsigned char *out, size_t room)
{
	size_t done = 0;

	while (done < room && !SQ_EMPTY(&ch->wire)) {
		struct packet *p = ch->wire.sq_first;
		size_t n = p->len - p->sent;

		assert(p->sent < p->len);
		if (n > room - done)
			n = room - done;
		memcpy(out + done, p->data + p->sent, n);
		done += n;
		if ((p->sent += n) == p->len) {
			SQ_REMOVE_HEAD(&ch->wire, entry);
			free(p);
			ch->npackets--;
		}
	}
	return done;
}

int
main(void)
{
	struct channel ch;
	unsigned char frame[16];

	SQ_INIT(&ch.corked);
	SQ_INIT(&ch.wire);
	ch.npackets = 0;
	while (__VERIFIER_nondet_int()) {
		int op = __VERIFIER_nondet_int();

		if (op == 1)
			chan_uncork(&ch);
		else if (op == 2)
			chan_drain(&ch, frame, sizeof(frame));
		else
			chan_write(&ch, 0x55, (size_t)__VERIFIER_nondet_int());
	}
	chan_uncork(&ch);
	while (chan_drain(&ch, frame, sizeof(frame)) > 0)
		;
	assert(ch.npackets == 0);
	return 0;
}
