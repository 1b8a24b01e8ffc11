/* Connections are recycled through a bounded free list, and keep their buffers while they wait there. */
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

#define BUF_SIZE 32
#define MAX_OPEN 1024

enum conn_state { CONN_IDLE, CONN_OPEN };

struct conn {
	enum conn_state state;
	int fd;
	char *buf;
	unsigned filled;
	struct conn *next;
};

struct pool {
	struct conn *open;
	struct conn *idle;
	unsigned n_open, n_idle, max_idle;
};

static void conn_destroy(struct conn *c)
{
	free(c->buf);
	free(c);
}

static struct conn *pool_open(struct pool *p, int fd)
{
	struct conn *c;

	if (p->n_open == MAX_OPEN)
		return NULL;
	if (p->n_idle > 0) {
		c = p->idle;
		p->idle = c->next;
		p->n_idle--;
		assert(c->state == CONN_IDLE);
	} else {
		c = malloc(sizeof(*c));
		if (!c)
			goto fail;
		c->buf = malloc(BUF_SIZE);
		if (!c->buf)
			goto fail;
	}
	c->state = CONN_OPEN;
	c->fd = fd;
	c->filled = 0;
	c->next = p->open;
	p->open = c;
	p->n_open++;
	return c;
fail:
	free(c);
	return NULL;
}

static struct conn **pool_find(struct pool *p, int fd)
{
	struct conn **pp;

	for (pp = &p->open; *pp; pp = &(*pp)->next)
		if ((*pp)->fd == fd)
			return pp;
	return NULL;
}

static void pool_close(struct pool *p, struct conn **pp)
{
	struct conn *c = *pp;

	assert(c->state == CONN_OPEN);
	*pp = c->next;
	p->n_open--;
	if (p->n_idle >= p->max_idle) {
#ifdef BUG
		free(c);
#else
		conn_destroy(c);
#endif
		return;
	}
	c->state = CONN_IDLE;
	c->next = p->idle;
	p->idle = c;
	p->n_idle++;
}

int main(void)
{
	struct pool p = { .max_idle = 3 };

	while (__VERIFIER_nondet_int()) {
		int fd = __VERIFIER_nondet_int();
		struct conn **pp = pool_find(&p, fd);

		if (!pp)
			pool_open(&p, fd);
		else if (__VERIFIER_nondet_int() > 1 && (*pp)->filled < BUF_SIZE)
			(*pp)->buf[(*pp)->filled++] = '.';
		else
			pool_close(&p, pp);
		assert(p.n_idle <= p.max_idle);
	}
	while (p.open)
		pool_close(&p, &p.open);
	while (p.idle) {
		struct conn *c = p.idle;

		p.idle = c->next;
		conn_destroy(c);
	}
	return 0;
}
