/* Cached pages on a doubly linked ring without a sentinel. A hand sweeps it, and spares a used page once. */
#include <assert.h>
#include <stdbool.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

#define PAGE_BYTES 32

typedef struct page_s page_t;

struct page_s {
    page_t        *next;
    page_t        *prev;
    int            number;
    bool           referenced;
    unsigned char *bytes;
};

typedef struct {
    page_t *hand;
    int     resident;
    int     capacity;
} cache_t;

static page_t *cache_find(cache_t *c, int number) {
    page_t *p = c->hand;

    if (p == NULL) return NULL;
    do {
        if (p->number == number) return p;
        p = p->next;
    } while (p != c->hand);
    return NULL;
}

static void cache_drop(cache_t *c, page_t *p) {
    if (p->next == p) {
        c->hand = NULL;
    } else {
        p->prev->next = p->next;
        p->next->prev = p->prev;
#ifdef BUG
        if (c->hand == p && !p->referenced) c->hand = p->next;
#else
        if (c->hand == p) c->hand = p->next;
#endif
    }
    c->resident--;
    free(p->bytes);
    free(p);
}

static void cache_evict(cache_t *c) {
    while (c->hand->referenced) {
        c->hand->referenced = false;
        c->hand = c->hand->next;
    }
    cache_drop(c, c->hand);
}

static page_t *cache_fetch(cache_t *c, int number) {
    page_t *p = cache_find(c, number);

    if (p != NULL) {
        p->referenced = true;
        return p;
    }
    if (c->resident == c->capacity) cache_evict(c);
    if ((p = calloc(1, sizeof(page_t))) == NULL) return NULL;
    if ((p->bytes = calloc(PAGE_BYTES, 1)) == NULL) {
        free(p);
        return NULL;
    }
    p->number = number;
    if (c->hand == NULL) {
        c->hand = p->next = p->prev = p;
    } else {
        p->next = c->hand;
        p->prev = c->hand->prev;
        p->prev->next = p;
        p->next->prev = p;
    }
    c->resident++;
    return p;
}

int main(void) {
    cache_t cache = {NULL, 0, __VERIFIER_nondet_int()};

    if (cache.capacity < 1) return 0;
    while (__VERIFIER_nondet_int()) {
        int     number = __VERIFIER_nondet_int();
        page_t *p;

        if (__VERIFIER_nondet_int()) {
            if ((p = cache_fetch(&cache, number)) == NULL) break;
            assert(p->number == number);
            p->bytes[number & (PAGE_BYTES - 1)] = 1;
        } else if ((p = cache_find(&cache, number)) != NULL) {
            cache_drop(&cache, p);
        }
        assert(cache.resident <= cache.capacity);
    }
    while (cache.hand != NULL) cache_evict(&cache);
    assert(cache.resident == 0);
    return 0;
}
