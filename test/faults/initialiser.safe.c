// A local string has the length of its initialiser.
#include <assert.h>
#include <string.h>

int main(void) {
  struct {
    char text[5];
  } word = {"heap"}, copy = word;
  assert(strlen(copy.text) == 4);
}
