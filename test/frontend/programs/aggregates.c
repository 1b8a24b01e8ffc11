#include "show.h"
#include <stddef.h>

struct point {
  int x, y;
};
struct shape {
  char name[12];
  struct point corners[3];
  struct shape *self;
  union {
    unsigned word;
    unsigned char bytes[4];
  };
};
struct flags {
  unsigned low : 3;
  int sign : 5;
  unsigned : 2;
  _Bool on : 1;
  long long wide : 41;
  char after;
};
#pragma pack(push, 1)
struct packed {
  char tag;
  int value;
  unsigned bits : 13;
};
#pragma pack(pop)

static const int base = 4;
struct shape global = {"tri", {[2] = {5, 6}, [0].y = base}, &global, {.word = 0x01020304}};
int *inner = &global.corners[2].y;
const char *words[] = {"one", "two"};
struct point *anonymous = &(struct point){8, 9};
struct {
  int count, items[];
} flexible = {2, {3, 4}};
int matrix[3][4] = {{1}, [2] = {[1 ... 3] = 7}};

static struct point swapped(struct point p) {
  int x = p.x;
  p.x = p.y;
  p.y = x;
  return p;
}
static struct shape same(struct shape s) { return s; }
static int change(struct point *p) { return p->x = 99; }
static int first(struct point p, int ignored) { return p.x; }
static int corner(int n, int grid[][n]) { return grid[1][n - 1]; }

int main(void) {
  struct point a = {1, 2}, b = swapped(a), c;
  SHOW(a.x), SHOW(b.x), SHOW(swapped(b).y), SHOW((c = b).x), SHOW((a.x ? a : b).y), SHOW(first(a, change(&a)));
  a = (struct point){a.y, a.x};
  c = ({ swapped(a); });
  SHOW(a.x), SHOW(a.y), SHOW(c.x);

  struct shape local = same(global);
  SHOW_TEXT(local.name);
  SHOW(local.name[11]), SHOW(local.corners[0].y), SHOW(local.self == &global), SHOW(local.bytes[0]), SHOW(*inner);
  SHOW(same(local).corners[2].x);
  local.bytes[1] = 0xff;
  SHOW(local.word), SHOW(words[1][2]), SHOW(anonymous->y), SHOW(flexible.items[1]), SHOW(matrix[2][3]), SHOW(1 [*matrix]);
  SHOW(offsetof(struct shape, corners[a.x].y)), SHOW(sizeof(struct shape));
  SHOW_TEXT(__func__);
  struct {
    struct point p;
    int rest;
  } updated = {.p = b, .p.y = 0};
  SHOW(updated.p.x), SHOW(updated.p.y), SHOW(updated.rest);

  struct flags f = {9 - a.x, -3, 1, -123456789012, 'z'};
  for (int round = 0; round < 20; round++) {
    SHOW(f.low++), SHOW(f.sign += 3), SHOW(f.on = round & 2), SHOW(f.wide *= -3), SHOW(f.low - 4 < 0), SHOW(f.after);
    struct flags copy = f;
    SHOW(copy.sign), SHOW(copy.wide);
  }
  struct packed tight = {1, -2, 8191};
  SHOW(sizeof tight), SHOW(tight.value), SHOW(++tight.bits);

  for (int n = 2; n < 5; n++) {
    int length = n;
    typedef int row[length];
    row grid[2];
    length = 0;
    char zeroed[4] = "a";
    SHOW(zeroed[3]++), SHOW(sizeof grid), SHOW(sizeof(char[n + 1]));
    grid[1][n - 1] = n * n;
    SHOW(corner(n, grid)), SHOW(&grid[1] - &grid[0]);
  }
}
