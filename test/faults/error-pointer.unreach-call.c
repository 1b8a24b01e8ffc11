// Null lies below the pointers that stand for error numbers.
#include <assert.h>

static int isError(const char *result) { return result >= (char *)-4095; }

int main(void) { assert(isError(0)); }
