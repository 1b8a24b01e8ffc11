/* Union and find over elements that are numbered as they are made, with path halving and union by rank. */
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

#define SETS_MOST 65536

typedef struct {
    int           *parent;
    unsigned char *rank;
    int            count, room;
} sets;

static int sets_make(sets *s) {
    if (s->count == s->room) {
        int            room = s->room ? 2 * s->room : 2;
        int           *parent;
        unsigned char *rank;

        if (room > SETS_MOST) return -1;
        if ((parent = realloc(s->parent, room * sizeof *parent)) == NULL) return -1;
        s->parent = parent;
        if ((rank = realloc(s->rank, room)) == NULL) return -1;
        s->rank = rank;
        s->room = room;
    }
#ifdef BUG
    s->parent[s->count] = s->count + 1;
#else
    s->parent[s->count] = s->count;
#endif
    s->rank[s->count] = 0;
    return s->count++;
}

static int sets_find(sets *s, int x) {
    while (s->parent[x] != x) {
        s->parent[x] = s->parent[s->parent[x]];
        x = s->parent[x];
    }
    return x;
}

static void sets_unite(sets *s, int a, int b) {
    a = sets_find(s, a);
    b = sets_find(s, b);
    if (a == b) return;
    if (s->rank[a] < s->rank[b]) {
        s->parent[a] = b;
    } else {
        s->parent[b] = a;
        if (s->rank[a] == s->rank[b]) s->rank[a]++;
    }
}

int main(void) {
    sets s = {NULL, NULL, 0, 0};

    while (__VERIFIER_nondet_int()) {
        int a = __VERIFIER_nondet_int(), b = __VERIFIER_nondet_int();

        if (a < 0 || a >= s.count)
            sets_make(&s);
        else if (b < 0 || b >= s.count)
            assert(sets_find(&s, a) < s.count);
        else
            sets_unite(&s, a, b);
    }
    free(s.parent);
    free(s.rank);
    return 0;
}
