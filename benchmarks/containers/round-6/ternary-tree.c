/* A set of words as a ternary search tree. Removing a word prunes the nodes that no other word needs. */
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

#define WORD_BYTES 12

typedef struct tst {
    char          split;
    unsigned char is_word;
    struct tst   *lo, *eq, *hi;
} tst;

static tst *tst_insert(tst **link, const char *s) {
    for (;;) {
        tst *p = *link;

        if (p == NULL) {
            if ((p = *link = calloc(1, sizeof *p)) == NULL) return NULL;
            p->split = *s;
        }
        if (*s < p->split) {
            link = &p->lo;
        } else if (*s > p->split) {
            link = &p->hi;
        } else if (*++s != '\0') {
            link = &p->eq;
        } else {
            p->is_word = 1;
            return p;
        }
    }
}

static tst *tst_remove(tst *p, const char *s) {
    if (p == NULL) return NULL;
    if (*s < p->split)
        p->lo = tst_remove(p->lo, s);
    else if (*s > p->split)
        p->hi = tst_remove(p->hi, s);
    else if (s[1] != '\0')
        p->eq = tst_remove(p->eq, s + 1);
    else
        p->is_word = 0;
#ifdef BUG
    if (p->is_word || p->lo || p->eq) return p;
#else
    if (p->is_word || p->lo || p->eq || p->hi) return p;
#endif
    free(p);
    return NULL;
}

static void tst_free(tst *p) {
    while (p != NULL) {
        tst *hi = p->hi;

        tst_free(p->lo);
        tst_free(p->eq);
        free(p);
        p = hi;
    }
}

int main(void) {
    tst *root = NULL;

    while (__VERIFIER_nondet_int()) {
        char word[WORD_BYTES];
        int  n = 0;

        do word[n++] = 'a' + (__VERIFIER_nondet_int() & 3);
        while (n < WORD_BYTES - 1 && __VERIFIER_nondet_int() > 0);
        word[n] = '\0';
        if (__VERIFIER_nondet_int()) {
            tst *last = tst_insert(&root, word);

            assert(last == NULL || last->is_word);
        } else {
            root = tst_remove(root, word);
        }
    }
    tst_free(root);
    return 0;
}
