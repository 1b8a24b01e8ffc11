/* An intrusive hash table whose nodes point back at the pointer that holds them. */
#include <assert.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

#define container_of(ptr, type, member) ((type *)((char *)(ptr) - offsetof(type, member)))
#define HASH_BITS 3
#define HASH_SIZE (1u << HASH_BITS)
#define MAX_USERS 255

struct hnode {
	struct hnode *next, **pprev;
};

struct hhead {
	struct hnode *first;
};

static inline void hnode_add(struct hnode *n, struct hhead *h)
{
	n->next = h->first;
#ifndef BUG
	if (n->next)
		n->next->pprev = &n->next;
#endif
	h->first = n;
	n->pprev = &h->first;
}

static inline void hnode_del(struct hnode *n)
{
	*n->pprev = n->next;
	if (n->next)
		n->next->pprev = n->pprev;
	n->next = NULL;
	n->pprev = NULL;
}

struct inode {
	uint32_t ino;
	int users;
	struct hnode hash;
};

static struct hhead inode_table[HASH_SIZE];

static struct hhead *bucket_of(uint32_t ino)
{
	return &inode_table[(ino * 0x9e3779b1u) >> (32 - HASH_BITS)];
}

static struct inode *inode_find(uint32_t ino)
{
	for (struct hnode *n = bucket_of(ino)->first; n; n = n->next) {
		struct inode *inode = container_of(n, struct inode, hash);

		if (inode->ino == ino)
			return inode;
	}
	return NULL;
}

static struct inode *inode_get(uint32_t ino)
{
	struct inode *inode = inode_find(ino);

	if (!inode) {
		inode = calloc(1, sizeof(*inode));
		if (!inode)
			return NULL;
		inode->ino = ino;
		hnode_add(&inode->hash, bucket_of(ino));
	}
	if (inode->users == MAX_USERS)
		return NULL;
	inode->users++;
	return inode;
}

static void inode_put(struct inode *inode)
{
	assert(inode->users > 0);
	if (--inode->users)
		return;
	hnode_del(&inode->hash);
	free(inode);
}

int main(void)
{
	while (__VERIFIER_nondet_int()) {
		uint32_t ino = (uint32_t)__VERIFIER_nondet_int();
		struct inode *inode;

		if (__VERIFIER_nondet_int() > 1) {
			inode = inode_get(ino);
			assert(!inode || inode->ino == ino);
		} else if ((inode = inode_find(ino))) {
			inode_put(inode);
		}
	}
	for (unsigned i = 0; i < HASH_SIZE; i++)
		while (inode_table[i].first)
			inode_put(container_of(inode_table[i].first, struct inode, hash));
	return 0;
}
