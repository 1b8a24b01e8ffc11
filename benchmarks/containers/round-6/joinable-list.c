/* Doubly linked lists that are told how to copy and release their values, and can be rotated, copied and joined. */
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

typedef struct node {
    struct node *prev, *next;
    void        *value;
} node;

typedef struct {
    node *head, *tail;
    void *(*dup)(void *);
    void (*release)(void *);
    unsigned long len;
} list;

static list *list_create(void *(*dup)(void *), void (*release)(void *)) {
    list *l = malloc(sizeof *l);

    if (l == NULL) abort();
    *l = (list){NULL, NULL, dup, release, 0};
    return l;
}

static void list_append(list *l, void *value) {
    node *n = malloc(sizeof *n);

    if (n == NULL) abort();
    n->value = value;
    n->next = NULL;
    n->prev = l->tail;
    if (l->len++ == 0)
        l->head = n;
    else
        l->tail->next = n;
    l->tail = n;
}

static void list_delete(list *l, node *n) {
    if (n->prev) n->prev->next = n->next; else l->head = n->next;
    if (n->next) n->next->prev = n->prev; else l->tail = n->prev;
    if (l->release) l->release(n->value);
    free(n);
    l->len--;
}

/* A negative index counts from the tail. */
static node *list_index(list *l, long index) {
    node *n;

    if (index < 0) {
        for (index = -index - 1, n = l->tail; index-- && n;) n = n->prev;
    } else {
        for (n = l->head; index-- && n;) n = n->next;
    }
    return n;
}

static void list_rotate(list *l) {
    node *tail = l->tail;

    if (l->len <= 1) return;
    l->tail = tail->prev;
    l->tail->next = NULL;
    l->head->prev = tail;
    tail->prev = NULL;
    tail->next = l->head;
    l->head = tail;
}

static list *list_dup(list *from) {
    list *copy = list_create(from->dup, from->release);

    for (node *n = from->head; n != NULL; n = n->next) list_append(copy, copy->dup ? copy->dup(n->value) : n->value);
    return copy;
}

static void list_join(list *l, list *o) {
    if (o->len == 0) return;
#ifndef BUG
    o->head->prev = l->tail;
#endif
    if (l->tail) l->tail->next = o->head; else l->head = o->head;
    l->tail = o->tail;
    l->len += o->len;
    o->head = o->tail = NULL;
    o->len = 0;
}

static void list_release(list *l) {
    while (l->len > 0) list_delete(l, l->head);
    free(l);
}

static void *box(int number) {
    int *p = malloc(sizeof *p);

    if (p == NULL) abort();
    *p = number;
    return p;
}

static void *copy_box(void *p) { return box(*(int *)p); }

int main(void) {
    list *l = list_create(copy_box, free);

    while (__VERIFIER_nondet_int()) {
        node *n;

        if (__VERIFIER_nondet_int()) {
            if (l->len < 1000) list_append(l, box(__VERIFIER_nondet_int()));
        } else if (__VERIFIER_nondet_int()) {
            if ((n = list_index(l, __VERIFIER_nondet_int())) != NULL) list_delete(l, n);
        } else if (__VERIFIER_nondet_int()) {
            list_rotate(l);
        } else if (l->len < 1000) {
            list *copy = list_dup(l);

            assert(copy->len == l->len);
            list_join(l, copy);
            list_release(copy);
        }
        assert((l->len == 0) == (l->head == NULL));
    }
    list_release(l);
    return 0;
}
