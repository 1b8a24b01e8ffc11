// A local array has no room for its initialiser's terminator.
#include <assert.h>
#include <string.h>

int main(void) {
  struct {
    char text[4];
  } word = {"heap"}, copy = word;
  assert(strlen(copy.text) == 4);
}
