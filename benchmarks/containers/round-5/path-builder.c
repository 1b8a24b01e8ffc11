/* A file name that grows and shrinks by components. An empty one shares a constant string and owns no memory. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

extern int __VERIFIER_nondet_int(void);

#define PATHBUF_MAX 4096

struct pathbuf {
	char *buf;
	size_t len;
	size_t alloc;
};

static char no_path[1];
#define PATHBUF_INIT { no_path, 0, 0 }

static int pathbuf_reserve(struct pathbuf *p, size_t extra)
{
	size_t want;
	char *buf;

	if (extra > PATHBUF_MAX - p->len)
		return -1;
	want = p->len + extra + 1;
	if (want <= p->alloc)
		return 0;
	want = (want + 15) & ~(size_t)15;
	buf = realloc(p->alloc ? p->buf : NULL, want);
	if (!buf)
		return -1;
	p->buf = buf;
	p->alloc = want;
	return 0;
}

static int pathbuf_push(struct pathbuf *p, const char *name)
{
	size_t n = strlen(name);

#ifdef BUG
	if (pathbuf_reserve(p, n))
#else
	if (pathbuf_reserve(p, n + 1))
#endif
		return -1;
	p->buf[p->len++] = '/';
	memcpy(p->buf + p->len, name, n);
	p->len += n;
	p->buf[p->len] = '\0';
	return 0;
}

static void pathbuf_pop(struct pathbuf *p)
{
	if (!p->len)
		return;
	do
		p->len--;
	while (p->len && p->buf[p->len] != '/');
	p->buf[p->len] = '\0';
}

/* Hands the string to the caller, or NULL if none was ever built. */
static char *pathbuf_detach(struct pathbuf *p)
{
	char *result = p->alloc ? p->buf : NULL;

	*p = (struct pathbuf)PATHBUF_INIT;
	return result;
}

int main(void)
{
	static const char *const names[] = { "a", "src", "include", "main.c" };
	struct pathbuf path = PATHBUF_INIT;

	while (__VERIFIER_nondet_int()) {
		int op = __VERIFIER_nondet_int();

		if (op == 0)
			free(pathbuf_detach(&path));
		else if (op == 1)
			pathbuf_pop(&path);
		else if (!pathbuf_push(&path, names[op & 3]))
			assert(path.len >= 2);
		assert(path.buf[path.len] == '\0');
	}
	free(pathbuf_detach(&path));
	return 0;
}
