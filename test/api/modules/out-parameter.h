/* A handle that comes through a parameter, with a status, and goes the same way. */
#include <stddef.h>
struct ring;
enum status { RING_OK, RING_INVALID, RING_FULL };
enum status ring_open(size_t capacity, struct ring **out);
enum status ring_put(struct ring *ring, int value);
void ring_close(struct ring **ring);
