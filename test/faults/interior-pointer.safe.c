// An array is filled through a pointer to its middle.
#include <assert.h>

int main(void) {
  int values[80] = {0};
  int *middle = values + 40;
  for (int i = 0; i < 39; i++)
    middle[i] = 1;
  assert(values[40] == 1 && values[79] == 0);
}
