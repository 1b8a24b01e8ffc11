/* A doubly linked list of opaque items, kept in order by a callback and owning them through another. */
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

typedef int (*CompareFunc)(const void *a, const void *b);
typedef int (*MatchFunc)(const void *item, void *userData);
typedef void (*FreeFunc)(void *item);

typedef struct ListNode {
    struct ListNode *prev, *next;
    void *item;
} ListNode;

typedef struct {
    ListNode *first, *last;
    size_t length;
    CompareFunc compare;
    FreeFunc freeItem;
} SortedList;

static SortedList *listCreate(CompareFunc compare, FreeFunc freeItem) {
    SortedList *list = calloc(1, sizeof(*list));
    list->compare = compare;
    list->freeItem = freeItem;
    return list;
}

static void listInsert(SortedList *list, void *item) {
    ListNode *node = malloc(sizeof(*node));
    ListNode *after = list->last;
    while (after != NULL && list->compare(after->item, item) > 0) after = after->prev;

    node->item = item;
    node->prev = after;
    node->next = after ? after->next : list->first;
    if (node->next) node->next->prev = node;
    else list->last = node;
    if (after) after->next = node;
    else list->first = node;
    list->length++;
}

static void *listDetach(SortedList *list, ListNode *node) {
    void *item = node->item;
    assert(list->length > 0);
    if (node->prev) node->prev->next = node->next;
    else list->first = node->next;
    if (node->next) node->next->prev = node->prev;
    else list->last = node->prev;
    list->length--;
    free(node);
    return item;
}

static void *listShift(SortedList *list) {
    return list->first ? listDetach(list, list->first) : NULL;
}

static void listRemoveIf(SortedList *list, MatchFunc match, void *userData) {
    ListNode *node = list->first;
    while (node != NULL) {
        ListNode *next = node->next;
        if (match(node->item, userData)) list->freeItem(listDetach(list, node));
#ifdef BUG
        next = node->next;
#endif
        node = next;
    }
}

static void listRelease(SortedList *list) {
    while (list->first) list->freeItem(listShift(list));
    assert(list->length == 0 && list->last == NULL);
    free(list);
}

typedef struct {
    int due;
    int owner;
} Reminder;

static int byDue(const void *a, const void *b) {
    const Reminder *x = a, *y = b;
    return (x->due > y->due) - (x->due < y->due);
}

static int ownedBy(const void *item, void *userData) {
    return ((const Reminder *)item)->owner == *(int *)userData;
}

int main(void) {
    SortedList *list = listCreate(byDue, free);
    while (__VERIFIER_nondet_int()) {
        int owner = __VERIFIER_nondet_int();
        Reminder *r;
        switch (__VERIFIER_nondet_int()) {
        case 1:
            r = malloc(sizeof(*r));
            r->due = __VERIFIER_nondet_int();
            r->owner = owner;
            listInsert(list, r);
            break;
        case 2:
            r = listShift(list);
            if (r && list->first) assert(byDue(r, list->first->item) <= 0);
            free(r);
            break;
        case 3:
            listRemoveIf(list, ownedBy, &owner);
            break;
        }
    }
    listRelease(list);
    return 0;
}
