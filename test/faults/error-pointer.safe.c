// Pointers that are made from numbers are ordered as unsigned numbers.
#include <assert.h>

static int isError(const char *result) { return result >= (char *)-4095; }

int main(void) { assert(!isError(0) && isError((char *)-22)); }
