/* A stack of items of any one size, which are copied in and out. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

extern int __VERIFIER_nondet_int(void);

#define STACK_MOST 100000

typedef struct {
    void  *items;
    size_t item_size;
    size_t count;
    size_t capacity;
} stack_t;

static stack_t *stack_new(size_t item_size) {
    stack_t *s = calloc(1, sizeof *s);

    if (s != NULL) s->item_size = item_size;
    return s;
}

static void *stack_at(const stack_t *s, size_t i) { return (char *)s->items + i * s->item_size; }

static int stack_resize(stack_t *s, size_t capacity) {
    void *items = realloc(s->items, capacity * s->item_size);

    if (items == NULL) return -1;
    s->items = items;
    s->capacity = capacity;
    return 0;
}

static int stack_push(stack_t *s, const void *item) {
    if (s->count >= STACK_MOST) return -1;
    if (s->count == s->capacity && stack_resize(s, s->capacity ? s->capacity * 2 : 4) != 0) return -1;
    memcpy(stack_at(s, s->count++), item, s->item_size);
    return 0;
}

static int stack_pop(stack_t *s, void *item) {
    if (s->count == 0) return -1;
    memcpy(item, stack_at(s, --s->count), s->item_size);
#ifdef BUG
    if (s->capacity > 4 && s->count <= s->capacity / 2) stack_resize(s, s->capacity / 4);
#else
    if (s->capacity > 4 && s->count <= s->capacity / 4) stack_resize(s, s->capacity / 2);
#endif
    return 0;
}

static void *stack_top(const stack_t *s) { return s->count ? stack_at(s, s->count - 1) : NULL; }

static void stack_free(stack_t *s) {
    free(s->items);
    free(s);
}

struct frame {
    int line;
    int column;
    int state;
};

int main(void) {
    stack_t *frames = stack_new(sizeof(struct frame));
    size_t   depth = 0;

    if (frames == NULL) return 0;
    while (__VERIFIER_nondet_int()) {
        struct frame f = {__VERIFIER_nondet_int(), 0, 0}, *top;

        if (__VERIFIER_nondet_int()) {
            if (stack_push(frames, &f) == 0) depth++;
        } else if (__VERIFIER_nondet_int()) {
            if (stack_pop(frames, &f) == 0) depth--;
        } else if ((top = stack_top(frames)) != NULL) {
            top->state = f.line;
        }
        assert(frames->count == depth);
    }
    stack_free(frames);
    return 0;
}
