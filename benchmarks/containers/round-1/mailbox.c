/* A first-in, first-out queue that owns its payloads. */
#include <assert.h>
#include <stdbool.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

#define MAILBOX_MAX 65536

typedef void (*dispose_fn)(void *);

typedef struct mail {
    struct mail *next;
    void *payload;
} mail_t;

typedef struct {
    mail_t *head, *tail;
    size_t count;
    dispose_fn dispose;
} mailbox_t;

static mailbox_t *mailbox_new(dispose_fn dispose) {
    mailbox_t *box = calloc(1, sizeof(*box));
    if (box) box->dispose = dispose;
    return box;
}

static bool mailbox_post(mailbox_t *box, void *payload) {
    if (box->count >= MAILBOX_MAX) return false;
    mail_t *m = malloc(sizeof(*m));
    if (!m) return false;
    m->payload = payload;
    m->next = NULL;
    if (box->tail) box->tail->next = m;
    else box->head = m;
    box->tail = m;
    box->count++;
    return true;
}

static void *mailbox_take(mailbox_t *box) {
    mail_t *m = box->head;
    if (!m) return NULL;
    void *payload = m->payload;
    box->head = m->next;
    if (!box->head) box->tail = NULL;
    box->count--;
    free(m);
    return payload;
}

static void mailbox_discard_if(mailbox_t *box, bool (*pred)(const void *, void *), void *ctx) {
    mail_t *prev = NULL, *m = box->head;
    while (m) {
        mail_t *next = m->next;
        if (pred(m->payload, ctx)) {
            if (prev) prev->next = next;
            else box->head = next;
#ifdef BUG
            if (!box->head) box->tail = NULL;
#else
            if (box->tail == m) box->tail = prev;
#endif
            if (box->dispose) box->dispose(m->payload);
            free(m);
            box->count--;
        } else {
            prev = m;
        }
        m = next;
    }
}

static void mailbox_free(mailbox_t *box) {
    while (box->count > 0) {
        void *payload = mailbox_take(box);
        if (box->dispose) box->dispose(payload);
    }
    free(box);
}

struct letter {
    int sender;
    int priority;
};

static bool is_from(const void *payload, void *ctx) {
    return ((const struct letter *)payload)->sender == *(int *)ctx;
}

int main(void) {
    mailbox_t *box = mailbox_new(free);
    if (!box) return 1;
    while (__VERIFIER_nondet_int()) {
        int op = __VERIFIER_nondet_int(), who = __VERIFIER_nondet_int();
        if (op == 1) {
            struct letter *l = mailbox_take(box);
            assert(l ? l->priority == 0 || l->priority == 1 : box->count == 0);
            free(l);
        } else if (op == 2) {
            mailbox_discard_if(box, is_from, &who);
        } else {
            struct letter *l = malloc(sizeof(*l));
            if (!l) break;
            l->sender = who;
            l->priority = op > 5;
            if (!mailbox_post(box, l)) free(l);
        }
        assert((box->head == NULL) == (box->count == 0));
    }
    mailbox_free(box);
    return 0;
}
