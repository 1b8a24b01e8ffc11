#include "settings.h"

#include <stdlib.h>
#include <string.h>

struct setting { struct setting *next; char *name; long value; };
static struct setting *all;

static struct setting **link_to(const char *name) {
  struct setting **link = &all;
  while (*link && strcmp((*link)->name, name) != 0)
    link = &(*link)->next;
  return link;
}

int settings_put(const char *name, long value) {
  struct setting **link = link_to(name);
  if (!*link) {
    *link = calloc(1, sizeof **link);
    (*link)->name = strdup(name);
  }
  (*link)->value = value;
  return 0;
}

int settings_get(const char *name, long *value) {
  struct setting *found = *link_to(name);
  if (found)
    *value = found->value;
  return found ? 0 : -1;
}

int settings_unset(const char *name) {
  struct setting **link = link_to(name), *found = *link;
  if (!found)
    return -1;
  *link = found->next;
#ifndef BUG
  free(found->name);
#endif
  free(found);
  return 0;
}

void settings_reset(void) {
  while (all) {
    struct setting *first = all;
    all = first->next;
    free(first->name);
    free(first);
  }
}
