/* Buses and their devices on intrusive circular lists. The devices of a removed bus wait for another. */
#include <assert.h>
#include <stddef.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

struct list {
        struct list *next, *prev;
};

#define LIST_INIT(name) { &(name), &(name) }
#define list_item(ptr, type, member) ((type *)(void *)((char *)(ptr) - offsetof(type, member)))
#define list_each(pos, head, type, member)                                              \
        for (pos = list_item((head)->next, type, member); &pos->member != (head);       \
             pos = list_item(pos->member.next, type, member))

static void list_init(struct list *l) { l->next = l->prev = l; }
static int list_empty(const struct list *l) { return l->next == l; }

static void list_append(struct list *head, struct list *item) {
        item->next = head;
        item->prev = head->prev;
        head->prev->next = item;
        head->prev = item;
}

static void list_remove(struct list *item) {
        item->next->prev = item->prev;
        item->prev->next = item->next;
        list_init(item);
}

static void list_splice(struct list *to, struct list *from) {
        if (list_empty(from))
                return;
        from->next->prev = to->prev;
        to->prev->next = from->next;
        from->prev->next = to;
#ifndef BUG
        to->prev = from->prev;
#else
        to->prev = from->next;
#endif
        list_init(from);
}

struct bus {
        int number;
        struct list node;
        struct list devices;
};

struct device {
        struct bus *bus;
        struct list node;
};

static struct list buses = LIST_INIT(buses);
static struct list orphans = LIST_INIT(orphans);

static struct bus *bus_get(int number) {
        struct bus *b;

        list_each(b, &buses, struct bus, node)
                if (b->number == number)
                        return b;
        b = malloc(sizeof(*b));
        if (!b)
                return NULL;
        b->number = number;
        list_init(&b->devices);
        list_append(&buses, &b->node);
        return b;
}

static void bus_plug(struct bus *b) {
        struct device *d;

        if (!list_empty(&orphans)) {
                d = list_item(orphans.next, struct device, node);
                assert(!d->bus);
                list_remove(&d->node);
        } else if (!(d = malloc(sizeof(*d))))
                return;
        d->bus = b;
        list_append(&b->devices, &d->node);
}

static void bus_free(struct bus *b) {
        struct device *d;

        list_each(d, &b->devices, struct device, node) {
                assert(d->bus == b);
                d->bus = NULL;
        }
        list_splice(&orphans, &b->devices);
        list_remove(&b->node);
        free(b);
}

static void device_free(struct device *d) {
        list_remove(&d->node);
        free(d);
}

int main(void) {
        while (__VERIFIER_nondet_int()) {
                struct bus *b = bus_get(__VERIFIER_nondet_int());
                int op = __VERIFIER_nondet_int();

                if (!b)
                        break;
                if (op == 0)
                        bus_free(b);
                else if (op == 1 && !list_empty(&b->devices))
                        device_free(list_item(b->devices.prev, struct device, node));
                else
                        bus_plug(b);
        }
        while (!list_empty(&buses))
                bus_free(list_item(buses.next, struct bus, node));
        while (!list_empty(&orphans))
                device_free(list_item(orphans.next, struct device, node));
        return 0;
}
