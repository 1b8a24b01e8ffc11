// Counts the bits of a word in two ways. It has too many paths to follow one by one.
#include <assert.h>
unsigned __VERIFIER_nondet_uint(void);

int main(void) {
  unsigned word = __VERIFIER_nondet_uint(), ones = 0, zeros = 0;
  for (int bit = BUG; bit < 20; bit++)
    if (word >> bit & 1) ones++; else zeros++;
  assert(ones + zeros == 20);
}
