/* A string whose length and room are stored in the same block as its characters. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

extern int __VERIFIER_nondet_int(void);

#define STR_LIMIT 1000000u

typedef struct str {
    unsigned len;
    unsigned room; /* not counting the terminator */
    char text[];
} str;

static str *str_new(unsigned room) {
    str *s = malloc(sizeof(str) + room + 1);
    if (!s) abort();
    s->len = 0;
    s->room = room;
    s->text[0] = '\0';
    return s;
}

static int str_reserve(str **sp, size_t extra) {
    str *s = *sp;
    if (extra > STR_LIMIT - s->len) return 0;
    unsigned need = s->len + (unsigned)extra;
    if (need <= s->room) return 1;
    unsigned room = s->room;
    while (room < need) room = room * 2 + 1;
    s = realloc(s, sizeof(str) + room + 1);
    if (!s) return 0;
    s->room = room;
    *sp = s;
    return 1;
}

static int str_insert(str **sp, unsigned at, const char *piece) {
    size_t n = strlen(piece);
    str *s = *sp;
    if (at > s->len || !str_reserve(sp, n)) return 0;
#ifndef BUG
    s = *sp;
#endif
    memmove(s->text + at + n, s->text + at, s->len - at + 1);
    memcpy(s->text + at, piece, n);
    s->len += (unsigned)n;
    return 1;
}

static int str_putc(str **sp, char c) {
    if (!str_reserve(sp, 1)) return 0;
    str *s = *sp;
    s->text[s->len++] = c;
    s->text[s->len] = '\0';
    return 1;
}

static void str_rtrim(str *s) {
    while (s->len > 0 && s->text[s->len - 1] == ' ') s->len--;
    s->text[s->len] = '\0';
}

int main(void) {
    str *line = str_new(3);
    while (__VERIFIER_nondet_int()) {
        switch (__VERIFIER_nondet_int()) {
        case 1:
            str_insert(&line, (unsigned)__VERIFIER_nondet_int(), "-- ");
            break;
        case 2:
            str_rtrim(line);
            assert(line->len == 0 || line->text[line->len - 1] != ' ');
            break;
        case 3:
            str_putc(&line, ' ');
            break;
        default:
            str_putc(&line, 'x');
            break;
        }
        assert(line->len <= line->room);
        assert(line->text[line->len] == '\0');
    }
    free(line);
    return 0;
}
