/* Timers hashed by their expiry into the slots of a wheel. A timer's callback says whether it is to run again. */
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

#define WHEEL_SLOTS 64

struct timer {
    struct timer *next;
    unsigned      expires;
    unsigned      period;
    int (*fire)(void *);
    void *arg;
};

struct wheel {
    unsigned      now;
    struct timer *slots[WHEEL_SLOTS];
};

static void wheel_place(struct wheel *w, struct timer *t) {
    struct timer **slot;

    t->expires = w->now + t->period;
    slot = &w->slots[t->expires % WHEEL_SLOTS];
    t->next = *slot;
    *slot = t;
}

static int wheel_add(struct wheel *w, unsigned period, int (*fire)(void *), void *arg) {
    struct timer *t;

    if (period == 0 || (t = malloc(sizeof *t)) == NULL) return -1;
    t->period = period;
    t->fire = fire;
    t->arg = arg;
    wheel_place(w, t);
    return 0;
}

static void wheel_tick(struct wheel *w) {
    struct timer **link = &w->slots[++w->now % WHEEL_SLOTS], *due = NULL, *t;

    while ((t = *link) != NULL) {
        if (t->expires == w->now) {
            *link = t->next;
            t->next = due;
            due = t;
        } else {
            link = &t->next;
        }
    }
    while ((t = due) != NULL) {
#ifndef BUG
        due = t->next;
#endif
        assert(t->period > 0);
        if (t->fire(t->arg))
            wheel_place(w, t);
        else
            free(t);
#ifdef BUG
        due = t->next;
#endif
    }
}

static void wheel_destroy(struct wheel *w) {
    for (int i = 0; i < WHEEL_SLOTS; i++) {
        while (w->slots[i] != NULL) {
            struct timer *t = w->slots[i];

            w->slots[i] = t->next;
            free(t);
        }
    }
    free(w);
}

static int fire_once(void *arg) {
    (void)arg;
    return 0;
}

static int fire_and_count(void *arg) {
    ++*(unsigned *)arg;
    return __VERIFIER_nondet_int();
}

int main(void) {
    struct wheel *w = calloc(1, sizeof *w);
    unsigned      beats = 0;

    if (w == NULL) return 0;
    while (__VERIFIER_nondet_int()) {
        if (__VERIFIER_nondet_int())
            wheel_tick(w);
        else if (__VERIFIER_nondet_int())
            wheel_add(w, __VERIFIER_nondet_int(), fire_once, NULL);
        else
            wheel_add(w, __VERIFIER_nondet_int(), fire_and_count, &beats);
    }
    wheel_destroy(w);
    return 0;
}
