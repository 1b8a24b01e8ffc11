/* Strings, buffers, a callback, and a result that the caller frees. */
#include <stddef.h>
size_t count_spaces(const char *text);
int sum(size_t count, const int *values);
void fill(unsigned char *out, size_t size, int (*next)(void *context), void *context);
size_t position(const char *text, char wanted);
char *initial(const char *text);
