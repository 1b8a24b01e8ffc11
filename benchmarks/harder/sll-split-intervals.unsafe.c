// Intervals in a list are cut in two at inputs, and none becomes empty.
// Bug: an interval may be cut at its upper end.
#include <assert.h>
#include <stdlib.h>

extern int __VERIFIER_nondet_int(void);

struct interval {
  int low;
  int high;
  struct interval *next;
};

static struct interval *interval(int low, int high, struct interval *next) {
  struct interval *made = malloc(sizeof *made);
  made->low = low;
  made->high = high;
  made->next = next;
  return made;
}

static void cut(struct interval *list, int point) {
  for (; list; list = list->next) {
    if (list->low < point && point <= list->high) {
      list->next = interval(point, list->high, list->next);
      list->high = point;
      return;
    }
  }
}

int main(void) {
  int size = __VERIFIER_nondet_int();
  if (size <= 0)
    return 0;
  struct interval *list = interval(0, size, NULL);
  while (__VERIFIER_nondet_int())
    cut(list, __VERIFIER_nondet_int());
  while (list) {
    struct interval *next = list->next;
    assert(0 <= list->low && list->low < list->high && list->high <= size);
    free(list);
    list = next;
  }
  return 0;
}
