// A local is read through a pointer of a wider type.
#include <assert.h>

int main(void) {
  int local = 0x0102;
  long long *view = (void *)&local;
  assert(*view == 2);
}
