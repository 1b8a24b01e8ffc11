/* A struct that comes and goes by value, with a precondition whose sum could wrap. */
#include <stddef.h>
typedef struct { unsigned char *bytes; size_t size; } span;
/*@ requires size <= 4096; */
span span_new(size_t size);
/*@ requires start + count <= s->size; */
void span_zero(span *s, size_t start, size_t count);
void span_free(span s);
