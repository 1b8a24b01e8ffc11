/* The descriptors that an event loop watches: a dense array, and a table from descriptor to position. */
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

#define EV_READ  0x01
#define EV_WRITE 0x04
#define MAX_FDS  1024

struct watch {
    int fd;
    short events;
};

struct pollset {
    struct watch *fds;
    int nfds;
    int alloc;
    int *index; /* position in fds, or -1 */
    int nindex;
};

static int grow_index(struct pollset *ps, int fd)
{
    int i, n = ps->nindex ? ps->nindex : 8;
    int *tmp;

    while (n <= fd)
        n <<= 1;
    if ((tmp = realloc(ps->index, n * sizeof(int))) == NULL)
        return -1;
    for (i = ps->nindex; i < n; i++)
        tmp[i] = -1;
    ps->index = tmp;
    ps->nindex = n;
    return 0;
}

static int pollset_add(struct pollset *ps, int fd, short events)
{
    int pos;

    if (fd < 0 || fd >= MAX_FDS)
        return -1;
    if (fd >= ps->nindex && grow_index(ps, fd) < 0)
        return -1;
    if ((pos = ps->index[fd]) < 0) {
        if (ps->nfds == ps->alloc) {
            int n = ps->alloc ? 2 * ps->alloc : 4;
            struct watch *tmp = realloc(ps->fds, n * sizeof(*tmp));
            if (tmp == NULL)
                return -1;
            ps->fds = tmp;
            ps->alloc = n;
        }
        pos = ps->index[fd] = ps->nfds++;
        ps->fds[pos].fd = fd;
        ps->fds[pos].events = 0;
    }
    ps->fds[pos].events |= events;
    return 0;
}

static void pollset_del(struct pollset *ps, int fd, short events)
{
    int pos;

    if (fd < 0 || fd >= ps->nindex || (pos = ps->index[fd]) < 0)
        return;
    assert(pos < ps->nfds);
    ps->fds[pos].events &= ~events;
    if (ps->fds[pos].events)
        return;
    ps->index[fd] = -1;
    if (pos != --ps->nfds) {
        ps->fds[pos] = ps->fds[ps->nfds];
#ifndef BUG
        ps->index[ps->fds[pos].fd] = pos;
#endif
    }
}

int main(void)
{
    struct pollset ps = {0};
    int i;

    while (__VERIFIER_nondet_int()) {
        int fd = __VERIFIER_nondet_int();
        short events = __VERIFIER_nondet_int() > 0 ? EV_READ : EV_WRITE;

        switch (__VERIFIER_nondet_int()) {
        case 1:
            if (pollset_add(&ps, fd, events) == 0)
                assert(ps.nfds > 0);
            break;
        case 2:
            pollset_del(&ps, fd, events);
            break;
        case 3:
            for (i = ps.nfds - 1; i >= 0; i--)
                if (__VERIFIER_nondet_int() < 0)
                    pollset_del(&ps, ps.fds[i].fd, EV_READ | EV_WRITE);
            break;
        }
        assert(ps.nfds <= ps.alloc);
    }
    free(ps.fds);
    free(ps.index);
    return 0;
}
