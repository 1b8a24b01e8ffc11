// Variadic functions are called through a pointer.
#include <assert.h>
#include <stdarg.h>

static int *first(int count, ...) {
  va_list arguments;
  va_start(arguments, count);
  int *result = va_arg(arguments, int *);
  va_end(arguments);
  return result;
}

static int *none(int count, ...) { return 0; }

int main(void) {
  int *(*pick)(int, ...) = none;
  int *empty = 0;
  assert(!pick(2, &empty, 1.5));
  pick = first;
  assert(pick(1, &empty) == (int *)&empty);
}
