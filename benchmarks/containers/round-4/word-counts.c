/* A table of counters whose chains move each hit to the front. A word is stored at the end of its entry. */
#include <assert.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

extern int __VERIFIER_nondet_int(void);

#define NBUCKETS 16

struct word {
    struct word *chain;
    unsigned hits;
    char text[];
};

static struct word *buckets[NBUCKETS];

static unsigned hash(const char *s) {
    unsigned h = 0;
    while (*s) h = h * 31 + (unsigned char)*s++;
    return h % NBUCKETS;
}

static struct word *count_word(const char *text) {
    struct word **head = &buckets[hash(text)], *before = NULL, *w;

    for (w = *head; w && strcmp(w->text, text) != 0; w = w->chain) before = w;
    if (!w) {
        w = malloc(sizeof *w + strlen(text) + 1);
        if (!w) return NULL;
        strcpy(w->text, text);
        w->hits = 0;
        w->chain = *head;
        *head = w;
    } else if (before) {
#ifdef BUG
        (*head)->chain = w->chain;
#else
        before->chain = w->chain;
#endif
        w->chain = *head;
        *head = w;
    }
    if (w->hits < UINT_MAX) w->hits++;
    return w;
}

/* Forgets the words that were seen no more than `hits` times. */
static void prune(unsigned hits) {
    for (int i = 0; i < NBUCKETS; i++) {
        struct word **wp = &buckets[i], *w;
        while ((w = *wp) != NULL) {
            assert(w->hits > 0);
            if (w->hits <= hits) {
                *wp = w->chain;
                free(w);
            } else {
                wp = &w->chain;
            }
        }
    }
}

int main(void) {
    while (__VERIFIER_nondet_int()) {
        if (__VERIFIER_nondet_int()) {
            char text[4];
            int n = 0;
            do text[n++] = (char)('a' + (__VERIFIER_nondet_int() & 15));
            while (n < 3 && __VERIFIER_nondet_int());
            text[n] = '\0';
            struct word *w = count_word(text);
            assert(!w || w->text[0] == text[0]);
        } else {
            prune(1);
        }
    }
    prune(UINT_MAX);
    return 0;
}
