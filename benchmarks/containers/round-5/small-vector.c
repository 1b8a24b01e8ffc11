/* A vector that keeps its first few items inside itself, and moves to the heap when they no longer fit. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

extern int __VERIFIER_nondet_int(void);

#define SV_INLINE 4
#define SV_MAX (1 << 20)

typedef struct {
  int x, y;
} point;

typedef struct {
  point *items;
  int len, cap;
  point local[SV_INLINE];
} smallvec;

static void sv_init(smallvec *v) {
  v->items = v->local;
  v->len = 0;
  v->cap = SV_INLINE;
}

static void sv_reset(smallvec *v) {
  if (v->items != v->local) free(v->items);
  sv_init(v);
}

static int sv_push(smallvec *v, point p) {
  if (v->len == v->cap) {
    if (v->cap >= SV_MAX) return -1;
    int cap = v->cap + v->cap / 2;
    int was_local = v->items == v->local;
    point *items = realloc(was_local ? NULL : v->items, cap * sizeof(point));
    if (!items) return -1;
    if (was_local) memcpy(items, v->local, sizeof v->local);
    v->items = items;
    v->cap = cap;
  }
  v->items[v->len++] = p;
  return 0;
}

static void sv_erase(smallvec *v, int at) {
  if (at < 0 || at >= v->len) return;
  v->len--;
  memmove(&v->items[at], &v->items[at + 1], (v->len - at) * sizeof(point));
}

static void sv_compact(smallvec *v) {
  if (v->items == v->local || v->len > SV_INLINE) return;
  memcpy(v->local, v->items, v->len * sizeof(point));
  free(v->items);
  v->items = v->local;
#ifndef BUG
  v->cap = SV_INLINE;
#endif
}

int main(void) {
  smallvec outline;
  sv_init(&outline);
  while (__VERIFIER_nondet_int()) {
    int arg = __VERIFIER_nondet_int();
    switch (__VERIFIER_nondet_int()) {
      case 0: sv_reset(&outline); break;
      case 1: sv_compact(&outline); break;
      case 2:
      case 3: sv_erase(&outline, arg); break;
      default:
        if (sv_push(&outline, (point){arg, 0}) == 0) assert(outline.items[outline.len - 1].x == arg);
    }
    assert(0 <= outline.len && outline.len <= outline.cap);
  }
  sv_reset(&outline);
  return 0;
}
