/* A network packet with room at both ends, so that headers are added and stripped without copying. */
#include <assert.h>
#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

extern int __VERIFIER_nondet_int(void);

#define PKT_MAX_SIZE 65535
#define PKT_SLACK    16

struct pkt {
	uint8_t *head, *data, *tail, *end;
};

static inline size_t pkt_len(const struct pkt *p) { return p->tail - p->data; }
static inline size_t pkt_headroom(const struct pkt *p) { return p->data - p->head; }
static inline size_t pkt_tailroom(const struct pkt *p) { return p->end - p->tail; }

static struct pkt *pkt_alloc(size_t headroom, size_t size)
{
	struct pkt *p = malloc(sizeof(*p));

	p->head = malloc(headroom + size);
	p->data = p->tail = p->head + headroom;
	p->end = p->data + size;
	return p;
}

static void pkt_free(struct pkt *p)
{
	free(p->head);
	free(p);
}

static int pkt_expand(struct pkt *p, size_t headroom, size_t tailroom)
{
	size_t len = pkt_len(p), size = headroom + len + tailroom;
	uint8_t *mem;

	if (size > PKT_MAX_SIZE)
		return -EMSGSIZE;
	mem = malloc(size);
	if (!mem)
		return -ENOMEM;
	memcpy(mem + headroom, p->data, len);
	free(p->head);
	p->head = mem;
	p->data = mem + headroom;
	p->tail = p->data + len;
	p->end = mem + size;
	return 0;
}

static uint8_t *pkt_put(struct pkt *p, size_t n)
{
	if (pkt_tailroom(p) < n && pkt_expand(p, pkt_headroom(p), n + PKT_SLACK))
		return NULL;
	p->tail += n;
	assert(p->tail <= p->end);
	return p->tail - n;
}

static uint8_t *pkt_push(struct pkt *p, size_t n)
{
	if (pkt_headroom(p) < n && pkt_expand(p, n + PKT_SLACK, pkt_tailroom(p)))
		return NULL;
	p->data -= n;
	return p->data;
}

static int pkt_pull_be16(struct pkt *p, uint16_t *val)
{
#ifdef BUG
	if (pkt_len(p) == 0)
#else
	if (pkt_len(p) < 2)
#endif
		return -EINVAL;
	*val = (uint16_t)(p->data[0] << 8 | p->data[1]);
	p->data += 2;
	return 0;
}

static void pkt_trim(struct pkt *p, size_t len)
{
	if (len < pkt_len(p))
		p->tail = p->data + len;
}

int main(void)
{
	struct pkt *p = pkt_alloc(4, 32);
	uint16_t n;
	uint8_t *at;

	while (__VERIFIER_nondet_int()) {
		switch (__VERIFIER_nondet_int()) {
		case 1:
			n = (uint16_t)__VERIFIER_nondet_int();
			if ((at = pkt_put(p, n)))
				memset(at, 0xab, n);
			break;
		case 2:
			n = (uint16_t)pkt_len(p);
			if ((at = pkt_push(p, 2))) {
				at[0] = n >> 8;
				at[1] = n & 0xff;
				assert(pkt_len(p) == n + 2u);
			}
			break;
		case 3:
			if (pkt_pull_be16(p, &n) == 0)
				pkt_trim(p, n);
			break;
		default:
			pkt_trim(p, (size_t)__VERIFIER_nondet_int());
		}
		assert(pkt_len(p) <= PKT_MAX_SIZE);
	}
	pkt_free(p);
	return 0;
}
