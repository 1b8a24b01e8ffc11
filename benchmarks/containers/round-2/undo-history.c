/* Undo and redo as two linked stacks. The oldest edits are forgotten past a limit. */
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

struct edit {
    int before, after;
    struct edit *below;
};

struct stack {
    struct edit *top;
    unsigned depth;
};

struct history {
    struct stack undo, redo;
    unsigned limit;
    int state;
};

static void stack_push(struct stack *s, struct edit *e)
{
    e->below = s->top;
    s->top = e;
    ++s->depth;
}

static struct edit *stack_pop(struct stack *s)
{
    struct edit *e = s->top;
    if (e) {
        s->top = e->below;
        --s->depth;
    }
    return e;
}

/* Keeps the `keep` newest edits. */
static void stack_truncate(struct stack *s, unsigned keep)
{
    if (s->depth <= keep)
        return;
    struct edit **link = &s->top;
    for (unsigned i = 0; i < keep; ++i)
        link = &(*link)->below;
    while (*link) {
        struct edit *e = *link;
        *link = e->below;
        free(e);
    }
#ifdef BUG
    --s->depth;
#else
    s->depth = keep;
#endif
}

static int history_record(struct history *h, int state)
{
    struct edit *e = malloc(sizeof *e);
    if (!e)
        return 0;
    e->before = h->state;
    e->after = h->state = state;
    stack_truncate(&h->redo, 0);
    stack_push(&h->undo, e);
    stack_truncate(&h->undo, h->limit);
    return 1;
}

static void history_undo(struct history *h)
{
    struct edit *e = stack_pop(&h->undo);
    if (!e)
        return;
    assert(e->after == h->state);
    h->state = e->before;
    stack_push(&h->redo, e);
}

static void history_redo(struct history *h)
{
    if (h->redo.depth == 0)
        return;
    struct edit *e = stack_pop(&h->redo);
    h->state = e->after;
    stack_push(&h->undo, e);
}

int main(void)
{
    int limit = __VERIFIER_nondet_int();
    if (limit < 1 || limit > 10000)
        return 0;
    struct history h = { .limit = (unsigned)limit };
    while (__VERIFIER_nondet_int()) {
        int key = __VERIFIER_nondet_int();
        if (key == 1)
            history_undo(&h);
        else if (key == 2)
            history_redo(&h);
        else
            history_record(&h, key);
        assert(h.undo.depth + h.redo.depth <= h.limit);
    }
    stack_truncate(&h.undo, 0);
    stack_truncate(&h.redo, 0);
    return 0;
}
