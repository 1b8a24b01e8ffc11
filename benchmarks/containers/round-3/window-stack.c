/* Windows from bottom to top. The list is held by one pointer: the first window's `prev` is the last window. */
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

extern int __VERIFIER_nondet_int(void);

typedef struct Window {
    int id;
    char title[12];
    struct Window *prev, *next;
} Window;

static Window *windows;

static void attach_top(Window *w) {
    w->next = NULL;
    if (windows) {
        w->prev = windows->prev;
        windows->prev->next = w;
        windows->prev = w;
    } else {
        windows = w->prev = w;
    }
}

static void attach_bottom(Window *w) {
    w->next = windows;
    if (windows) {
        w->prev = windows->prev;
        windows->prev = w;
    } else {
        w->prev = w;
    }
    windows = w;
}

static void detach(Window *w) {
    if (w == windows) {
        windows = w->next;
        if (windows) windows->prev = w->prev;
        return;
    }
    w->prev->next = w->next;
    if (w->next) w->next->prev = w->prev;
#ifndef BUG
    else windows->prev = w->prev;
#endif
}

static Window *find_window(int id) {
    Window *w = windows;
    while (w && w->id != id) w = w->next;
    return w;
}

static Window *open_window(int id, const char *title) {
    Window *w = calloc(1, sizeof(Window));
    if (!w) {
        fputs("out of memory\n", stderr);
        exit(1);
    }
    w->id = id;
    strncpy(w->title, title, sizeof w->title - 1);
    attach_top(w);
    return w;
}

static void close_window(Window *w) {
    detach(w);
    free(w);
}

int main(void) {
    while (__VERIFIER_nondet_int()) {
        int id = __VERIFIER_nondet_int();
        int action = __VERIFIER_nondet_int();
        Window *w = find_window(id);
        if (!w) {
            w = open_window(id, action > 2 ? "terminal" : "a rather long title");
            assert(w->title[sizeof w->title - 1] == '\0');
        } else if (action == 1) {
            close_window(w);
        } else if (action == 2) {
            detach(w);
            attach_bottom(w);
        } else {
            detach(w);
            attach_top(w);
            assert(windows->prev->id == id);
        }
        assert(!windows || windows->prev->next == NULL);
    }
    while (windows) close_window(windows->prev);
    return 0;
}
