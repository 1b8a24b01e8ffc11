/* A sorted set of integers in one block, which is resized to fit at each change. */
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

extern int __VERIFIER_nondet_int(void);

#define INTSET_MOST 512

typedef struct {
    uint32_t length;
    int32_t  contents[];
} intset;

static intset *intset_resize(intset *is, uint32_t length) {
    if ((is = realloc(is, sizeof(intset) + length * sizeof(int32_t))) == NULL) abort();
    return is;
}

/* Sets `pos` to where the value is, or to where it belongs. */
static int intset_search(const intset *is, int32_t value, uint32_t *pos) {
    int min = 0, max = (int)is->length - 1;

    while (max >= min) {
        int     mid = ((unsigned)min + (unsigned)max) >> 1;
        int32_t cur = is->contents[mid];

        if (value == cur) {
            *pos = mid;
            return 1;
        }
        if (value > cur)
            min = mid + 1;
        else
            max = mid - 1;
    }
    *pos = min;
    return 0;
}

static void intset_move_tail(intset *is, uint32_t from, uint32_t to) {
    memmove(is->contents + to, is->contents + from, (is->length - from) * sizeof(int32_t));
}

static intset *intset_add(intset *is, int32_t value, int *added) {
    uint32_t pos;

    *added = 0;
    if (is->length == INTSET_MOST || intset_search(is, value, &pos)) return is;
    is = intset_resize(is, is->length + 1);
    if (pos < is->length) intset_move_tail(is, pos, pos + 1);
    is->contents[pos] = value;
    is->length++;
    *added = 1;
    return is;
}

static intset *intset_remove(intset *is, int32_t value) {
    uint32_t pos;

    if (!intset_search(is, value, &pos)) return is;
#ifdef BUG
    is = intset_resize(is, is->length - 1);
#endif
    if (pos < is->length - 1) intset_move_tail(is, pos + 1, pos);
    is = intset_resize(is, is->length - 1);
    is->length--;
    return is;
}

int main(void) {
    intset *is = intset_resize(NULL, 0);

    is->length = 0;
    while (__VERIFIER_nondet_int()) {
        int32_t  value = __VERIFIER_nondet_int();
        uint32_t before = is->length;

        if (__VERIFIER_nondet_int()) {
            int added;

            is = intset_add(is, value, &added);
            assert(is->length == before + added);
        } else {
            is = intset_remove(is, value);
            assert(is->length <= before);
        }
    }
    free(is);
    return 0;
}
