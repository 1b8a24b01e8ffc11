// A local is read through a pointer of a narrower type.
#include <assert.h>

int main(void) {
  int local = 0x0102;
  unsigned char *view = (void *)&local;
  assert(*view == 2);
}
