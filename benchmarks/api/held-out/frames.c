#include "frames.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST = 6 };
struct framer { frame_handler *handler; void *user; size_t used; char *frame; };

struct framer *framer_open(frame_handler *handler, void *user) {
  struct framer *framer = malloc(sizeof *framer);
  framer->handler = handler;
  framer->user = user;
  framer->used = 0;
  framer->frame = malloc(LONGEST);
  return framer;
}

size_t framer_feed(struct framer *framer, const char *bytes, size_t size) {
  size_t taken = 0;
  for (; taken < size; taken++) {
    if (bytes[taken] == '\n') {
      framer->handler(framer->frame, framer->used, framer->user);
      framer->used = 0;
#ifdef BUG
    } else if (framer->used <= LONGEST) {
#else
    } else if (framer->used < LONGEST) {
#endif
      framer->frame[framer->used++] = bytes[taken];
    } else {
      break;
    }
  }
  return taken;
}

size_t framer_pending(const struct framer *framer, char *out, size_t room) {
  size_t size = framer->used < room ? framer->used : room;
  memcpy(out, framer->frame, size);
  return size;
}

void framer_close(struct framer *framer) {
  free(framer->frame);
  free(framer);
}
