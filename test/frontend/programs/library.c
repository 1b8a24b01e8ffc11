#include "show.h"
#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define SIGN(x) (((x) > 0) - ((x) < 0))
#define OFFSET(found, base) ((found) ? (char *)(found) - (base) : -1)
#define FORMAT(...)                                                                                                    \
  SHOW(sprintf(buffer, __VA_ARGS__));                                                                                  \
  SHOW_TEXT(buffer);                                                                                                   \
  SHOW(snprintf(buffer, 5, __VA_ARGS__));                                                                              \
  SHOW_TEXT(buffer)

int main(void) {
  const char *texts[] = {"", "a", "ab", "Ab", "abcab", "\xff", " -12x", "+7"};
  char buffer[80];
  for (int i = 0; i < 8; i++) {
    const char *s = texts[i];
    SHOW(strlen(s)), SHOW(strnlen(s, 2)), SHOW(atoi(s)), SHOW(OFFSET(strchr(s, 'b'), s)), SHOW(OFFSET(strchr(s, 0), s));
    SHOW(OFFSET(strrchr(s, 'a'), s)), SHOW(OFFSET(memchr(s, 'c', strlen(s)), s));
    char *copy = strdup(s), *start = strndup(s, 2);
    SHOW_TEXT(copy);
    SHOW_TEXT(start);
    free(copy), free(start);
    for (int j = 0; j < 8; j++) {
      const char *t = texts[j];
      SHOW(SIGN(strcmp(s, t))), SHOW(SIGN(strncmp(s, t, 2))), SHOW(SIGN(memcmp(s, t, 1))), SHOW(SIGN(strcasecmp(s, t)));
      SHOW(OFFSET(strstr(s, t), s)), SHOW(strspn(s, t)), SHOW(strcspn(s, t)), SHOW(OFFSET(strpbrk(s, t), s));
      SHOW_TEXT(strncat(strcat(strcpy(buffer, s), t), s, 2));
    }
    memset(buffer, '#' + 256, 8);
    strncpy(buffer, s, 4);
    memmove(buffer + 1, buffer, 6);
    for (int j = 0; j < 8; j++)
      SHOW(buffer[j]);
  }
  for (char *word = strtok(strcpy(buffer, ",a,,bc d,"), ", "); word; word = strtok(NULL, ", "))
    SHOW(word - buffer), SHOW(strlen(word));
  for (int c = -1; c < 130; c++) {
    SHOW(!isalpha(c) + 2 * !isdigit(c) + 4 * !isspace(c) + 8 * !ispunct(c) + 16 * !isxdigit(c) + 32 * !iscntrl(c));
    SHOW(toupper(c) + tolower(c));
  }
  errno = 3;
  SHOW(errno), SHOW(abs(-errno)), SHOW(atoi("-2147483648")), SHOW(atoll("-9223372036854775808"));

  FORMAT("plain 100%%");
  FORMAT("%d|%i|%u|%ld|%lld", 0, INT_MIN, -1, -5L, LLONG_MIN);
  FORMAT("%5d|%-5d|%05d|%+d|% d|%.3d|%.0d|%-05d|", 42, 42, -42, 1, 2, -7, 0, 3);
  FORMAT("%x|%X|%o|%08x|%hhd|%hu|%zu", 255, 0xabcU, 8, 0xbeef, 200, -1, sizeof buffer);
  FORMAT("%s|%4s|%-4s|%.2s|%.*s|%*d|%c|%3c", texts[2], "x", "y", "long", 1, "ab", -3, 5, 'c', 'd');
  FORMAT(texts[4]);
  SHOW(snprintf(NULL, 0, "%d", 12345));
}
