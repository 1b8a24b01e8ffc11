/* Collects bytes into frames that end with a line feed, and hands each to a callback. */
#include <stddef.h>
struct framer;
typedef void frame_handler(const char *frame, size_t size, void *user);
struct framer *framer_open(frame_handler *handler, void *user);
size_t framer_feed(struct framer *framer, const char *bytes, size_t size);
size_t framer_pending(const struct framer *framer, char *out, size_t room);
void framer_close(struct framer *framer);
