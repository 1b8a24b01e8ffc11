#include "statics.h"

#include <stdlib.h>

static int *cells;

void table_start(void) { cells = calloc(8, sizeof *cells); }

void table_set(int index, int value) {
#ifdef BUG
  if (index >= 0 && index <= 8)
#else
  if (index >= 0 && index < 8)
#endif
    cells[index] = value;
}

void table_stop(void) {
  free(cells);
  cells = NULL;
}
