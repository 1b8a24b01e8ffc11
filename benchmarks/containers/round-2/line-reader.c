/* An input buffer that is filled at its end and hands out whole lines from its start. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

extern int __VERIFIER_nondet_int(void);

#define IOBUF_MAX 65536

typedef struct iobuf {
    char  *mem;
    size_t size;
    size_t rpos;
    size_t wpos;
} iobuf;

static size_t iobuf_pending(const iobuf *b) { return b->wpos - b->rpos; }

static int iobuf_write(iobuf *b, const char *data, size_t n)
{
    if (n > IOBUF_MAX - iobuf_pending(b)) return -1;
    if (b->size - b->wpos < n && b->rpos > 0) {
        memmove(b->mem, b->mem + b->rpos, iobuf_pending(b));
        b->wpos -= b->rpos;
        b->rpos = 0;
    }
    if (b->size - b->wpos < n) {
        size_t size = (b->wpos + n + 15) / 16 * 16;
        char *mem = realloc(b->mem, size);
        if (!mem) return -1;
        b->mem = mem;
        b->size = size;
    }
    memcpy(b->mem + b->wpos, data, n);
    b->wpos += n;
    return 0;
}

/* The caller frees the line, which comes without its newline. */
static char *iobuf_getline(iobuf *b, size_t *length)
{
    if (iobuf_pending(b) == 0) return NULL;
    const char *start = b->mem + b->rpos;
#ifdef BUG
    const char *eol = memchr(start, '\n', b->wpos);
#else
    const char *eol = memchr(start, '\n', iobuf_pending(b));
#endif
    if (!eol) return NULL;

    size_t n = (size_t)(eol - start);
    char *line = malloc(n + 1);
    if (!line) return NULL;
    memcpy(line, start, n);
    line[n] = '\0';
    b->rpos += n + 1;
    if (b->rpos == b->wpos) b->rpos = b->wpos = 0;
    *length = n;
    return line;
}

int main(void)
{
    iobuf in = { NULL, 0, 0, 0 };
    while (__VERIFIER_nondet_int()) {
        int n = __VERIFIER_nondet_int();
        char packet[8];
        if (n > 1 && n <= (int)sizeof packet) {
            for (int i = 0; i < n; i++) packet[i] = __VERIFIER_nondet_int() == 1 ? '\n' : 'a';
            iobuf_write(&in, packet, (size_t)n);
        } else {
            size_t before = iobuf_pending(&in), length;
            char *line = iobuf_getline(&in, &length);
            if (line) {
                assert(line[length] == '\0');
                assert(iobuf_pending(&in) + length + 1 == before);
                free(line);
            }
        }
        assert(in.rpos <= in.wpos && in.wpos <= in.size);
    }
    free(in.mem);
    return 0;
}
