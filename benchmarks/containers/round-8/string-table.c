/* The string table of an object file: names stored end to end in one block and known by their offsets. */
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

extern int __VERIFIER_nondet_int(void);

enum { STRTAB_INITIAL = 16, STRTAB_LIMIT = 1 << 24 };

typedef struct StrTab {
  char *data;
  uint32_t used;
  uint32_t allocated;
} StrTab;

static StrTab *strtab_create(void) {
  StrTab *tab = (StrTab *)malloc(sizeof(StrTab));
  tab->data = (char *)malloc(STRTAB_INITIAL);
  tab->data[0] = '\0'; // Offset zero is the empty name.
  tab->used = 1;
  tab->allocated = STRTAB_INITIAL;
  return tab;
}

static void strtab_destroy(StrTab *tab) {
  free(tab->data);
  free(tab);
}

static const char *strtab_at(const StrTab *tab, uint32_t offset) {
  return offset < tab->used ? tab->data + offset : NULL;
}

static long strtab_find(const StrTab *tab, const char *name) {
  const char *end = tab->data + tab->used;
  for (const char *p = tab->data; p < end; p += strlen(p) + 1)
    if (strcmp(p, name) == 0)
      return p - tab->data;
  return -1;
}

static long strtab_add(StrTab *tab, const char *name) {
  long offset = strtab_find(tab, name);
  if (offset >= 0)
    return offset;

  size_t len = strlen(name);
#ifdef BUG
  size_t needed = tab->used + len;
#else
  size_t needed = tab->used + len + 1;
#endif
  if (needed > STRTAB_LIMIT)
    return -1;
  if (needed > tab->allocated) {
    while (tab->allocated < needed)
      tab->allocated *= 2;
    tab->data = (char *)realloc(tab->data, tab->allocated);
  }
  offset = tab->used;
  memcpy(tab->data + offset, name, len + 1);
  tab->used += (uint32_t)len + 1;
  return offset;
}

static void strtab_reset(StrTab *tab) { tab->used = 1; }

int main(void) {
  static const char *const names[] = {".text", ".data", ".bss", ".rodata", "main", "_start", "errno", "memcpy"};
  StrTab *tab = strtab_create();
  while (__VERIFIER_nondet_int()) {
    unsigned arg = (unsigned)__VERIFIER_nondet_int();
    switch (__VERIFIER_nondet_int()) {
    case 1: {
      long offset = strtab_add(tab, names[arg % 8]);
      assert(offset < (long)tab->used);
      break;
    }
    case 2: {
      char label[] = {'.', 'L', (char)('a' + arg % 26), (char)('a' + arg / 26 % 26), '\0'};
      strtab_add(tab, label);
      break;
    }
    case 3:
      strtab_reset(tab);
      break;
    default: {
      const char *name = strtab_at(tab, arg);
      if (name)
        assert(strlen(name) < tab->used);
    }
    }
    assert(tab->data[tab->used - 1] == '\0');
  }
  strtab_destroy(tab);
  return 0;
}
