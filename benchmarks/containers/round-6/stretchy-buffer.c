/* A growing array that is used as a plain pointer. Its length and room are kept in a header before the first item. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

extern int __VERIFIER_nondet_int(void);

typedef struct {
    size_t length;
    size_t room;
} buf_header;

#define BUF_MOST 1000000

#define buf_head(b)    ((buf_header *)(b) - 1)
#define buf_len(b)     ((b) ? buf_head(b)->length : 0)
#define buf_room(b)    ((b) ? buf_head(b)->room : 0)
#define buf_fit(b, n)  (buf_len(b) + (n) > buf_room(b) ? ((b) = buf_grow((b), (n), sizeof *(b)), 0) : 0)
#define buf_push(b, v) (buf_fit(b, 1), (b)[buf_head(b)->length++] = (v))
#define buf_pop(b)     ((b)[--buf_head(b)->length])
#define buf_free(b)    ((b) ? free(buf_head(b)) : (void)0, (b) = NULL)
#define buf_cut(b, i) \
    (memmove(&(b)[i], &(b)[(i) + 1], sizeof *(b) * (buf_head(b)->length - 1 - (i))), buf_head(b)->length--)

static void *buf_grow(void *b, size_t more, size_t item) {
    size_t      room = buf_len(b) + more;
    buf_header *h;

    if (room < 2 * buf_room(b))
        room = 2 * buf_room(b);
    else if (room < 4)
        room = 4;
#ifdef BUG
    h = realloc(b ? buf_head(b) : NULL, item * room + sizeof(size_t));
#else
    h = realloc(b ? buf_head(b) : NULL, item * room + sizeof(buf_header));
#endif
    if (h == NULL) abort();
    if (b == NULL) h->length = 0;
    h->room = room;
    return h + 1;
}

typedef struct {
    int x, y;
} point;

int main(void) {
    point *path = NULL;

    while (__VERIFIER_nondet_int()) {
        size_t before = buf_len(path);

        if (__VERIFIER_nondet_int()) {
            point p = {__VERIFIER_nondet_int(), __VERIFIER_nondet_int()};

            if (before == BUF_MOST) continue;
            buf_push(path, p);
            assert(buf_len(path) == before + 1 && path[before].x == p.x);
        } else if (__VERIFIER_nondet_int()) {
            if (before > 0) (void)buf_pop(path);
        } else if (__VERIFIER_nondet_int()) {
            size_t i = (unsigned)__VERIFIER_nondet_int();

            if (i < before) buf_cut(path, i);
        } else {
            buf_free(path);
        }
        assert(buf_len(path) <= buf_room(path));
    }
    buf_free(path);
    return 0;
}
