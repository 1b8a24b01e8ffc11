/* The latest lines of a terminal, in a ring of owned strings that overwrites its oldest. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

extern int __VERIFIER_nondet_int(void);

#define SCROLLBACK_LINES 6

typedef struct {
    char *lines[SCROLLBACK_LINES];
    unsigned first;
    unsigned used;
} Scrollback;

static int scrollbackPush(Scrollback *sb, const char *text) {
    size_t size = strlen(text) + 1;
    char *copy = malloc(size);
    if (copy == NULL) return 0;
    memcpy(copy, text, size);

    unsigned at = (sb->first + sb->used) % SCROLLBACK_LINES;
    if (sb->used == SCROLLBACK_LINES) {
        free(sb->lines[at]);
        sb->first = (sb->first + 1) % SCROLLBACK_LINES;
    } else {
        sb->used++;
    }
    sb->lines[at] = copy;
    return 1;
}

/* Age 0 is the newest line. */
static const char *scrollbackPeek(const Scrollback *sb, unsigned age) {
    if (age >= sb->used) return NULL;
    return sb->lines[(sb->first + sb->used - 1 - age) % SCROLLBACK_LINES];
}

/* Takes back the newest line, which the caller must free. */
static char *scrollbackPop(Scrollback *sb) {
    if (sb->used == 0) return NULL;
    sb->used--;
    return sb->lines[(sb->first + sb->used) % SCROLLBACK_LINES];
}

static void scrollbackClear(Scrollback *sb) {
    for (unsigned i = 0; i < sb->used; i++) {
#ifdef BUG
        free(sb->lines[i]);
#else
        free(sb->lines[(sb->first + i) % SCROLLBACK_LINES]);
#endif
    }
    sb->first = sb->used = 0;
}

int main(void) {
    Scrollback *sb = calloc(1, sizeof(Scrollback));
    if (sb == NULL) return 1;
    while (__VERIFIER_nondet_int()) {
        int op = __VERIFIER_nondet_int();
        if (op == 0) {
            scrollbackClear(sb);
        } else if (op == 1) {
            free(scrollbackPop(sb));
        } else if (op == 2) {
            const char *line = scrollbackPeek(sb, (unsigned)__VERIFIER_nondet_int());
            assert(line == NULL || line[0] == '$');
        } else if (scrollbackPush(sb, op & 1 ? "$ ls" : "$ make check")) {
            assert(scrollbackPeek(sb, 0) != NULL);
        }
        assert(sb->used <= SCROLLBACK_LINES);
    }
    scrollbackClear(sb);
    free(sb);
    return 0;
}
