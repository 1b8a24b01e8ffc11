#include "show.h"
#include <alloca.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

struct link {
  struct link *next;
};
struct item {
  int value;
  struct link link;
};
#define CONTAINER(p) ((struct item *)((char *)(p) - offsetof(struct item, link)))
#define OLD_CONTAINER(p) ((struct item *)((unsigned long)(p) - (unsigned long)&((struct item *)0)->link))

static int add(int a, int b) { return a + b; }
static int subtract(int a, int b) { return a - b; }
static int (*const table[])(int, int) = {add, &subtract};
static int byValue(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }
static void bump(int n, int *out) {
  int *alias = &n;
  *out = ++*alias;
}

static long long sum(int count, va_list list) {
  long long total = 0;
  while (count--)
    total += va_arg(list, int) * *va_arg(list, long long *);
  return total;
}
static long long twice(int count, ...) {
  va_list list, again;
  va_start(list, count);
  va_copy(again, list);
  long long total = sum(count, list) + va_arg(again, int);
  va_end(again);
  va_end(list);
  return total;
}

int main(void) {
  struct link *head = NULL, **tail = &head;
  for (int i = 0; i < 4; i++) {
    struct item *fresh = calloc(1, sizeof *fresh);
    fresh->value = i;
    *tail = &fresh->link;
    tail = &fresh->link.next;
  }
  unsigned long carried = (unsigned long)head, moved = carried - sizeof(void *);
  SHOW(*(int *)moved), SHOW(carried == (unsigned long)head), SHOW(carried - moved), SHOW(moved < carried), SHOW(!moved);
  void (*release)(void *) = free;
  while (head) {
    struct item *item = CONTAINER(head);
    SHOW(item->value), SHOW(OLD_CONTAINER(head) == item);
    head = head->next;
    release(item);
  }

  int numbers[] = {1, 3, 5, 7}, *p = numbers, *end = numbers + 4, key = 5;
  SHOW(*p++), SHOW(*++p), SHOW(end - p), SHOW(p - end), SHOW(p < end), SHOW(p[-1]), SHOW(*(p -= 2)), SHOW(*(1 + p));
  SHOW((int *)bsearch(&key, numbers, 4, sizeof key, byValue) - numbers), SHOW((char *)((void *)p + 3) - (char *)p);
  void *boxed = (void *)(intptr_t)-key;
  SHOW((intptr_t)boxed), SHOW(boxed == (void *)-5), SHOW((unsigned char)(uintptr_t)boxed);
  for (int i = 0; i < 2; i++)
    SHOW(table[i](7, 2)), SHOW((*table[i])(1, 1)), SHOW(table[i] == add);
  bump(key, p);
  SHOW(numbers[0]), SHOW(key);

  int *grown = NULL;
  for (int n = 1; n < 5; n++) {
    grown = realloc(grown, n * sizeof *grown);
    grown[n - 1] = n;
    SHOW(grown[0] + grown[n - 1]);
  }
  SHOW(realloc(grown, 0) == NULL);
  char *scratch;
  { scratch = alloca(key); }
  scratch[4] = 3;
  long long factor = 1LL << 33;
  SHOW(scratch[4]), SHOW(twice(2, scratch[4], &factor, 5, &factor));
}
