// A late write through a pointer to the middle of an array reaches its last element.
#include <assert.h>

int main(void) {
  int values[80] = {0};
  int *middle = values + 40;
  for (int i = 0; i < 40; i++)
    middle[i] = 1;
  assert(values[40] == 1 && values[79] == 0);
}
