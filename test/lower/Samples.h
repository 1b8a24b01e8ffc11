#pragma once

#include <array>

namespace unheap::test {

struct Sample {
  const char *name;
  const char *source;
};

/// Small programs that each stress one part of the lowering. Their inputs decide whether they break a property.
inline constexpr std::array samples = {
    Sample{"TreeRecursion", R"(
      struct tree { struct tree *left, *right; int key; };
      struct tree *build(int depth) {
        if (depth <= 0 || !nondet()) return NULL;
        struct tree *t = malloc(sizeof *t);
        t->left = build(depth - 1); t->key = depth; t->right = build(depth - 1);
        return t;
      }
      int weigh(struct tree *t) { return t ? weigh(t->left) * 2 + t->key + weigh(t->right) : 0; }
      void drop(struct tree *t) { if (!t) return; drop(t->left); if (t->key != 1 || nondet()) drop(t->right); free(t); }
      int main(void) { struct tree *t = build(3); assert(weigh(t) != 7); drop(t); })"},
    Sample{"MutualRecursion", R"(
      int odd(int n, int *steps);
      int even(int n, int *steps) { int own = n; ++*steps; return n <= 0 ? 1 : odd(n - 1, &own) + own; }
      int odd(int n, int *steps) { *steps += 2; return n <= 0 ? 0 : even(n - 1, steps); }
      int mixed(int n) { return n <= 0 ? 1 : (n != 3 && nondet()) != mixed(n - 1); }
      int swap(int a, int b, int n) { return n <= 0 ? a - b : swap(b, a, n - 1); }
      int main(void) {
        int steps = 0, n = nondet() % 6, *log = malloc(8);
        log[0] = even(n, &steps) + odd(n, &steps) + steps; log[1] = swap(1, 5, n) + mixed(n);
        assert(log[0] + log[1] != 15); free(log);
      })"},
    Sample{"LargeRecursiveGroup", R"(
      #define COUNTS(f, next) int next(int, int *); \
        int f(int n, int *p) { char low = n; int own = n * 3; return n <= 0 ? *p : next(n - 1, &own) + low - n / 2; }
      #define OWNS(f, next) int next(int, int *); \
        int f(int n, int *p) { \
          long *held = malloc(16), wide = *p; int *inner = (int *)held + 1; *inner = n; \
          if (n == 7 && nondet()) exit(0); \
          if (n > 0) wide += n == 4 ? f(n - 1, inner) : next(n - 1, p); \
          if (n != 11) free(held); \
          return wide + (n == 9 ? *inner : *p); \
        }
      #define THREE(f, next) COUNTS(f, f##1) OWNS(f##1, f##2) COUNTS(f##2, next)
      THREE(a, b) THREE(b, c) THREE(c, d) THREE(d, e) THREE(e, g) THREE(g, a)
      int both(int n, int *p) { int first = c1(n, p); return n > 1 ? both(n - 2, p) : first - g(n + 3, p); }
      int main(void) {
        int n = nondet() % 25, *seed = malloc(4);
        *seed = 2; *seed = a(n, seed) + both(n % 4, seed);
        assert(*seed % 5 != 1); free(seed);
      })"},
    Sample{"DeadLocals", R"(
      int *escape(int n) { int local = n; if (n == 1) return &local; return NULL; }
      int main(void) {
        int *old = NULL, *p = escape(nondet());
        if (p) return *p;
        for (int i = 0; i < 3; ++i) { int x = i; if (old && nondet() == 2) *old = 1; assert(old != &x); old = &x; }
        { int inner = 1; p = &inner; }
        return nondet() ? 0 : *p;
      })"},
    Sample{"AllocaInLoop", R"(
      void *alloca(__SIZE_TYPE__);
      int *fill(int n) {
        int *first = NULL, *last = NULL;
        for (int i = 0; i < n; ++i) { last = alloca(4); *last = i; if (!first) first = last; }
        if (first) assert(*first == 0 && *last == n - 1);
        return first;
      }
      int main(void) { int *p = fill(nondet() % 4); return p && nondet() ? *p : 0; })"},
    Sample{"SeveralTargets", R"(
      struct node { int key; struct node *next; };
      struct pair { int a; unsigned b; } global = {1, 2};
      int main(void) {
        int x = 3, *p = nondet() ? &x : nondet() ? &global.a : nondet() ? (int *)&global.b : NULL, **pp = &p;
        **pp = -4; assert(x + global.a != -1);
        struct node *head = NULL, **link = &head;
        while (nondet()) { *link = calloc(1, sizeof **link); (*link)->key = global.b > 2; link = &(*link)->next; }
        while (head) { struct node *next = head->next; assert(head->key == 0); free(head); head = next; }
        if (nondet() == 3) free(p);
      })"},
    Sample{"EmbeddedLinks", R"(
      struct link { struct link *next, *prev; };
      struct item { int key; char tag; struct link link; };
      struct link all = {&all, &all};
      #define ITEM(p) ((struct item *)((char *)(p) - __builtin_offsetof(struct item, link)))
      int main(void) {
        while (nondet()) {
          struct item *item = malloc(sizeof *item);
          item->key = nondet(); item->link.next = all.next; item->link.prev = &all;
          all.next->prev = &item->link; all.next = &item->link;
        }
        if (nondet() == 1) assert(ITEM(all.next)->key != 2);
        for (struct item *i = ITEM(all.next); &i->link != &all;) {
          struct item *next = ITEM(i->link.next);
          free(i->key == 3 ? (void *)&i->link : i); i = next;
        }
      })"},
    Sample{"Arrays", R"(
      struct point { short x; int y; char *name; };
      int main(void) {
        int n = nondet() % 5, grid[3][2] = {{1, 2}, {3}};
        if (n <= 0) return grid[-n][1];
        struct point *points = malloc(n * sizeof *points), *end = points + n;
        for (struct point *p = points; p < end; ++p) { p->x = p - points; p->y = nondet(); p->name = "ab" + p->x % 2; }
        int *y = &points[nondet() % 4].y;
        assert(*y != 3 && end[-1].name[nondet() % 4] != 'b');
        if (nondet() == 2) points->name[0] = 0;
        free(points);
      })"},
    Sample{"ArrayMembers", R"(
      struct stack { int top; int *slots[3]; char mark; };
      struct text { unsigned length; char letters[]; };
      int main(void) {
        struct stack *s = calloc(1, sizeof *s);
        while (s->top < 3 && nondet()) { s->slots[s->top] = malloc(4); *s->slots[s->top] = s->top; ++s->top; }
        s->mark = 2;
        unsigned n = nondet() & 3;
        struct text *t = malloc(sizeof *t + n);
        for (t->length = 0; t->length < n + (nondet() == 2); ++t->length) t->letters[t->length] = s->mark;
        while (s->top > (nondet() == 3)) free(s->slots[--s->top]);
        assert(n < 3 || t->letters[2] != 2); free(t); free(s);
      })"},
    Sample{"Punning", R"(
      union word { int whole; unsigned short halves[2]; signed char bytes[4]; long long wide; };
      struct flags { unsigned a : 3; int b : 7; _Bool c; };
      int main(void) {
        union word *w = calloc(1, sizeof *w), local = {0};
        w->whole = nondet(); w->bytes[nondet() & 3] = -2; local.halves[1] = w->halves[0]; local.bytes[0] = 7;
        struct flags f = {5, -9, 1}, g = f;
        g.b += w->bytes[1] % 8;
        assert(w->wide + local.whole + g.b + g.a + g.c != 251); free(w);
      })"},
    Sample{"PointerOrInteger", R"(
      struct value { int isBox; union { long number; struct value *box; } as; };
      int main(void) {
        struct value *v = calloc(1, sizeof *v);
        v->as.number = nondet();
        while (nondet()) { struct value *outer = malloc(sizeof *v); outer->isBox = 1; outer->as.box = v; v = outer; }
        while (v->isBox) { struct value *inner = v->as.box; if (nondet() != 2) free(v); v = inner; }
        assert(v->as.box != (void *)3); free(v);
      })"},
    Sample{"BlockOperations", R"(
      void *memmove(void *, const void *, __SIZE_TYPE__), *memset(void *, int, __SIZE_TYPE__);
      void *realloc(void *, __SIZE_TYPE__);
      struct entry { char tag; int *value; };
      int main(void) {
        int one = 1, two = 2, big[100];
        struct entry *e = malloc(3 * sizeof *e);
        for (int i = 0; i < 3; ++i) e[i] = (struct entry){i, i ? &two : &one};
        e = realloc(e, (2 + (nondet() & 3)) * sizeof *e);
        int from = nondet() & 1;
        memmove(e + 1 - from, e + from, (nondet() & 3) * sizeof *e);
        memset(big, nondet(), sizeof big - 2);
        if (nondet() == 2) memset(e, 0, sizeof *e);
        assert(*e[0].value + *e[1].value + e[1].tag != 2 || big[nondet() & 63] == 0x01010101); free(e);
      })"},
    Sample{"FunctionPointers", R"(
      struct task { int (*run)(int *); int *argument; };
      int get(int *p) { return *p; }
      int take(int *p) { int value = *p; free(p); return value; }
      int main(void) {
        int local = 4;
        struct task *t = malloc(sizeof *t);
        t->run = nondet() ? get : take; t->argument = nondet() ? &local : calloc(1, 4);
        assert(t->run(t->argument) + (t->run == get) != 5); free(t);
      })"},
    Sample{"Jumps", R"(
      int find(int *a, int n) { for (int i = 0; i < 4; ++i) { if (a[i] == n) return i; if (a[i] > n) break; } return -1; }
      int main(void) {
        int a[4] = {1, 2, 4, 8}, n = 0, *p = NULL;
        if (nondet()) goto inside;
      again:
        p = malloc(4);
        while (n < 4 && a[n] != nondet()) {
          switch (nondet()) { case 0: ++n; continue; case 1: goto out; case 2: free(p); goto again; default:; }
        inside:
          do { if (find(a, nondet()) < 0 || (p && n == 2)) break; ++n; } while (0);
        }
        if (nondet() == 4) goto again;
        if (nondet() == 5) { p = NULL; spin: goto spin; }
      out:
        assume(n != 1); assert(n != 3); free(p);
      })"},
    Sample{"Wraps", R"(
      int main(void) {
        unsigned u = nondet(); unsigned char c = nondet(); int i = nondet(), *log = malloc(12);
        if (u < 10) u -= 3; else if (c > 200) c += 100;
        if (i < 0) i = -(i / 2); else i %= 7;
        log[0] = (unsigned)i * 4u / 4u; log[1] = (u + c) % 8 + (i * 6 + 3 < u * 3); log[2] = i * 12 / 4 + i;
        assert(log[0] + log[1] != 9 || log[2] == 8); free(log);
      })"},
};

} // namespace unheap::test
