/* Routes in a binary trie, found by their longest prefix. Branches that lead to no route are pruned. */
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

#define NO_ROUTE (-1)
#define TOP_BIT(addr) ((addr) >> 31)

struct rt_node {
	struct rt_node *child[2];
	int port;
};

static void rt_add(struct rt_node **np, uint32_t addr, int len, int port)
{
	for (;; addr <<= 1) {
		if (!*np) {
			*np = calloc(1, sizeof(**np));
			if (!*np)
				exit(1);
			(*np)->port = NO_ROUTE;
		}
		if (len-- == 0)
			break;
		np = &(*np)->child[TOP_BIT(addr)];
	}
	(*np)->port = port;
}

static int rt_lookup(const struct rt_node *n, uint32_t addr)
{
	int best = NO_ROUTE;

	for (; n; n = n->child[TOP_BIT(addr)], addr <<= 1)
		if (n->port != NO_ROUTE)
			best = n->port;
	return best;
}

static struct rt_node *rt_del(struct rt_node *n, uint32_t addr, int len)
{
	if (!n)
		return NULL;
	if (len == 0)
		n->port = NO_ROUTE;
	else
		n->child[TOP_BIT(addr)] = rt_del(n->child[TOP_BIT(addr)], addr << 1, len - 1);
#ifdef BUG
	if (n->port != NO_ROUTE || (n->child[0] && n->child[1]))
#else
	if (n->port != NO_ROUTE || n->child[0] || n->child[1])
#endif
		return n;
	free(n);
	return NULL;
}

static void rt_flush(struct rt_node *n)
{
	if (!n)
		return;
	rt_flush(n->child[0]);
	rt_flush(n->child[1]);
	free(n);
}

int main(void)
{
	struct rt_node *table = NULL;

	while (__VERIFIER_nondet_int()) {
		uint32_t addr = (uint32_t)__VERIFIER_nondet_int() << 24;
		int len = __VERIFIER_nondet_int();
		int op = __VERIFIER_nondet_int();

		if (len < 0 || len > 32)
			continue;
		if (op > 1) {
			rt_add(&table, addr, len, op % 16);
		} else if (op == 1) {
			table = rt_del(table, addr, len);
		} else {
			int port = rt_lookup(table, addr);

			assert(port == NO_ROUTE || (port >= 0 && port < 16));
		}
	}
	rt_flush(table);
	return 0;
}
