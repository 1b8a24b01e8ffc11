/* A doubly linked list made of macros. The head's `prev` is the last element, and the last element's `next` is null. */
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

#define LIST_APPEND(head, e) \
    do { \
        if (head) { \
            (e)->prev = (head)->prev; \
            (head)->prev->next = (e); \
            (head)->prev = (e); \
        } else { \
            (head) = (e)->prev = (e); \
        } \
        (e)->next = NULL; \
    } while (0)

#define LIST_PREPEND(head, e) \
    do { \
        (e)->next = (head); \
        (e)->prev = (head) ? (head)->prev : (e); \
        if (head) (head)->prev = (e); \
        (head) = (e); \
    } while (0)

#ifdef BUG
#define LIST_NEW_LAST(head, e) (void)0
#else
#define LIST_NEW_LAST(head, e) ((head)->prev = (e))
#endif

#define LIST_DELETE(head, e) \
    do { \
        assert((e)->prev != NULL); \
        if ((e)->prev == (e)) { \
            (head) = NULL; \
        } else if ((e) == (head)) { \
            (e)->next->prev = (e)->prev; \
            (head) = (e)->next; \
        } else { \
            (e)->prev->next = (e)->next; \
            if ((e)->next) \
                (e)->next->prev = (e)->prev; \
            else \
                LIST_NEW_LAST(head, (e)->prev); \
        } \
    } while (0)

#define LIST_EACH_SAFE(head, e, after) for ((e) = (head); (e) && ((after) = (e)->next, 1); (e) = (after))

typedef struct client {
    int            socket;
    char           name[32];
    struct client *prev, *next;
} client;

int main(void) {
    client *clients = NULL, *c, *after;

    while (__VERIFIER_nondet_int()) {
        int socket = __VERIFIER_nondet_int();

        if (__VERIFIER_nondet_int()) {
            if ((c = calloc(1, sizeof *c)) == NULL) break;
            c->socket = socket;
            if (__VERIFIER_nondet_int())
                LIST_APPEND(clients, c);
            else
                LIST_PREPEND(clients, c);
        } else {
            LIST_EACH_SAFE(clients, c, after) {
                if (c->socket != socket) continue;
                LIST_DELETE(clients, c);
                free(c);
            }
        }
    }
    LIST_EACH_SAFE(clients, c, after) {
        LIST_DELETE(clients, c);
        free(c);
    }
    return 0;
}
