#define _GNU_SOURCE
#include "show.h"
#include <errno.h>
#include <getopt.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) (sizeof array / sizeof *array)

static void integers(void) {
  static const char *texts[] = {"0", "  -17x", "+0x1F", "0x", "077", "z", "", "2147483648", "-9223372036854775808",
                                "-9223372036854775809", "18446744073709551616", "-1", "-0"};
  static const int bases[] = {0, 10, 16, 36};
  for (unsigned i = 0; i < COUNT(texts); i++)
    for (unsigned k = 0; k < COUNT(bases); k++) {
      char *end;
      errno = 0;
      SHOW(strtol(texts[i], &end, bases[k])), SHOW(end - texts[i]), SHOW(errno == ERANGE);
      errno = 0;
      SHOW(strtoull(texts[i], 0, bases[k])), SHOW(errno == ERANGE), SHOW(strtoul(texts[i], 0, bases[k]));
    }
  SHOW(div(-7, 2).quot), SHOW(lldiv(-7, 2).rem);
}

static void format(const char *text, ...) {
  va_list list, again;
  va_start(list, text), va_copy(again, list);
  char small[6], *whole;
  SHOW(vsnprintf(small, sizeof small, text, list)), SHOW(vasprintf(&whole, text, again));
  SHOW_TEXT(small);
  SHOW_TEXT(whole);
  free(whole), va_end(list), va_end(again);
}

static void scans(void) {
  int a = 0, b = 0, used = 0;
  unsigned char byte = 0;
  long long wide = 0;
  char word[8] = "", set[8] = "", letter = 0;
  double real = 0;
  SHOW(sscanf(" 12,-0x1f abcdefghij", "%d,%i %7s%n", &a, &b, word, &used)), SHOW(a), SHOW(b), SHOW(used);
  SHOW_TEXT(word);
  SHOW(sscanf("ab-c]d 5", "%7[]a-c-]%c%*d", set, &letter)), SHOW(letter);
  SHOW_TEXT(set);
  SHOW(sscanf("200 123456789012 2.5e1%", "%hhu %lld %lf%%", &byte, &wide, &real)), SHOW(byte), SHOW(wide), SHOW(real);
  SHOW(sscanf("12345", "%2d%3o", &a, &b)), SHOW(a), SHOW(b), SHOW(sscanf("  ", "%d", &a)), SHOW(sscanf("x", "%d", &a));
  SHOW(sscanf("1;2", "%d,%d", &a, &b)), SHOW(sscanf("1", "%d%d", &a, &b));
}

static int ascending(const void *left, const void *right) { return *(const int *)left - *(const int *)right; }
static void sorts(void) {
  int items[60];
  for (int i = 0; i < 60; i++) items[i] = i * 37 % 41;
  qsort(items, 60, sizeof *items, ascending);
  for (int i = 0; i < 60; i++) SHOW(items[i]);
}

static void options(const char *letters, int count, char **words) {
  static const struct option longs[] = {{"all", 0, 0, 'a'}, {"file", 1, 0, 'f'}, {"size", 2, 0, 's'}, {0}};
  optind = opterr = 0;
  for (int letter; (letter = getopt_long(count, words, letters, longs, 0)) != -1;)
    SHOW(letter), SHOW(optarg ? *optarg : 0), SHOW(letter == '?' ? optopt : 0);
  for (SHOW(optind); optind < count; optind++) SHOW(*words[optind]);
}

static void strings(void) {
  char line[] = "a,,b", *rest = line;
  for (char *field; (field = strsep(&rest, ","));) SHOW(*field);
  const char *text = "one two";
  SHOW((char *)memmem(text, 7, "tw", 2) - text), SHOW((char *)memrchr(text, 'o', 7) - text), SHOW(strchrnul(text, 'x') - text);
  SHOW(setenv("UNHEAP_TEST", "a", 1)), SHOW(setenv("UNHEAP_TEST", "b", 0)), SHOW(*getenv("UNHEAP_TEST"));
  SHOW(unsetenv("UNHEAP_TEST")), SHOW(getenv("UNHEAP_TEST") == 0);
}

int main(void) {
  integers();
  format("%d|%5u|%-5x|%05d|%+.3d|%%", -1, 2u, 255, -42, 7);
  format("%#x %#X %#o %#o %#8x %#08x %#.0o %#-6x|", 255, 0, 8, 0, 255, 255, 0, 1);
  format("%hhd %hu %ld %llu %zu", 200, 70000, -5L, ~0ULL, sizeof(int));
  format("%*s|%-*c|%.2s|%.*s", 4, "ab", 3, 'x', "abc", 0, "abc");
  scans();
  sorts();
  options("ab:c::", 8, (char *[]){"p", "x", "-ab1", "-c", "y", "-b", "2", "-z", 0});
  options(":af:", 8, (char *[]){"p", "--al", "--file=k", "--file", "l", "x", "--", "-a", 0});
  options("+:f:", 3, (char *[]){"p", "--size=3", "-f", 0});
  strings();
}
