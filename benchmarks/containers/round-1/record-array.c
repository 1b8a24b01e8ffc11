/* A growing array of items of any size, which it copies in and out. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

extern int __VERIFIER_nondet_int(void);

enum { ARRAY_MIN = 4, ARRAY_MAX = 1 << 20 };

struct array {
    unsigned char *items;
    size_t item_size;
    size_t count;
    size_t capacity;
};

static void array_init(struct array *a, size_t item_size)
{
    memset(a, 0, sizeof *a);
    a->item_size = item_size;
}

static void *array_at(const struct array *a, size_t index)
{
    assert(index < a->count);
    return a->items + index * a->item_size;
}

static int array_resize(struct array *a, size_t capacity)
{
    unsigned char *items = realloc(a->items, capacity * a->item_size);
    if (items == NULL)
        return -1;
    a->items = items;
    a->capacity = capacity;
    return 0;
}

static int array_push(struct array *a, const void *item)
{
    if (a->count == ARRAY_MAX)
        return -1;
    if (a->count == a->capacity && array_resize(a, a->capacity ? a->capacity + a->capacity / 2 : ARRAY_MIN) < 0)
        return -1;
    a->count++;
    memcpy(array_at(a, a->count - 1), item, a->item_size);
    return 0;
}

/* The last item takes the place of the removed one. */
static void array_swap_remove(struct array *a, size_t index, void *out)
{
    memcpy(out, array_at(a, index), a->item_size);
    if (index != a->count - 1)
        memcpy(array_at(a, index), array_at(a, a->count - 1), a->item_size);
    a->count--;
#ifdef BUG
    if (a->capacity >= 2 * ARRAY_MIN && a->count <= a->capacity / 2 + 1)
#else
    if (a->capacity >= 2 * ARRAY_MIN && a->count <= a->capacity / 4)
#endif
        array_resize(a, a->capacity / 2);
}

struct span {
    int begin, end;
};

int main(void)
{
    struct array spans;
    array_init(&spans, sizeof(struct span));
    while (__VERIFIER_nondet_int()) {
        struct span s;
        s.begin = __VERIFIER_nondet_int();
        s.end = __VERIFIER_nondet_int();
        if (s.begin <= s.end) {
            if (array_push(&spans, &s) == 0)
                assert(((struct span *)array_at(&spans, spans.count - 1))->end == s.end);
        } else if (s.end >= 0 && (size_t)s.end < spans.count) {
            array_swap_remove(&spans, (size_t)s.end, &s);
            assert(s.begin <= s.end);
        }
        assert(spans.count <= spans.capacity);
    }
    free(spans.items);
    return 0;
}
