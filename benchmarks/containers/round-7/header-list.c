/* The headers of a request, as a list of name and value. Setting a name again replaces its value. */
#include <stdlib.h>
#include <string.h>

extern int __VERIFIER_nondet_int(void);

struct header {
    char          *name;
    char          *value;
    struct header *next;
};

struct headers {
    struct header *first, *last;
};

static char *copy_of(const char *text) {
    size_t size = strlen(text) + 1;
    char  *copy = malloc(size);

    return copy ? memcpy(copy, text, size) : NULL;
}

static void header_free(struct header *h) {
    free(h->name);
    free(h->value);
    free(h);
}

static struct header *headers_find(const struct headers *all, const char *name) {
    struct header *h;

    for (h = all->first; h != NULL; h = h->next)
        if (strcmp(h->name, name) == 0) break;
    return h;
}

static int headers_set(struct headers *all, const char *name, const char *value) {
    struct header *h = headers_find(all, name);

    if (h != NULL) {
        char *copy = copy_of(value);

        if (copy == NULL) return -1;
        free(h->value);
        h->value = copy;
        return 0;
    }
    if ((h = calloc(1, sizeof *h)) == NULL) return -1;
    h->name = copy_of(name);
    h->value = copy_of(value);
    if (h->name == NULL || h->value == NULL) {
        header_free(h);
        return -1;
    }
    if (all->last != NULL)
        all->last->next = h;
    else
        all->first = h;
    all->last = h;
    return 0;
}

static void headers_remove(struct headers *all, const char *name) {
    struct header *before = NULL;

    for (struct header *h = all->first; h != NULL; before = h, h = h->next) {
        if (strcmp(h->name, name) != 0) continue;
        if (before != NULL)
            before->next = h->next;
        else
            all->first = h->next;
#ifndef BUG
        if (all->last == h) all->last = before;
#endif
        header_free(h);
        return;
    }
}

static size_t headers_bytes(const struct headers *all) {
    size_t bytes = 0;

    for (const struct header *h = all->first; h != NULL; h = h->next) bytes += strlen(h->name) + strlen(h->value) + 4;
    return bytes;
}

static void headers_clear(struct headers *all) {
    while (all->first != NULL) {
        struct header *next = all->first->next;

        header_free(all->first);
        all->first = next;
    }
    all->last = NULL;
}

int main(void) {
    struct headers all = {NULL, NULL};

    while (__VERIFIER_nondet_int()) {
        char name[4] = {'X', '-', (char)__VERIFIER_nondet_int(), '\0'};

        if (__VERIFIER_nondet_int())
            headers_set(&all, name, __VERIFIER_nondet_int() ? "close" : "keep-alive");
        else if (__VERIFIER_nondet_int())
            headers_remove(&all, name);
        else if (headers_bytes(&all) > 4096)
            headers_clear(&all);
    }
    headers_clear(&all);
    return 0;
}
