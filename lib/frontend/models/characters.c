/* <ctype.h> in the C locale. */
static void requireCharacter(int c) {
  __unheap_require("the argument of a <ctype.h> function is neither EOF nor an unsigned char", c >= EOF && c <= 255);
}

#define BETWEEN(first, last) (c >= (first) && c <= (last))
#define ALPHANUMERIC (BETWEEN('a', 'z') || BETWEEN('A', 'Z') || BETWEEN('0', '9'))
#define SPACE (c == ' ' || BETWEEN('\t', '\r'))
#define CLASS(name, test)                                                                                              \
  int name(int c) { return requireCharacter(c), test; }                                                                \
  int __unheap_open_##name(int c) {                                                                                    \
    int truth = __unheap_unspecified(#name " says yes with another number than 1");                                    \
    return !name(c) ? 0 : truth == 0 ? 1 : truth;                                                                      \
  }
CLASS(isdigit, BETWEEN('0', '9'))
CLASS(islower, BETWEEN('a', 'z'))
CLASS(isupper, BETWEEN('A', 'Z'))
CLASS(isalpha, BETWEEN('a', 'z') || BETWEEN('A', 'Z'))
CLASS(isalnum, ALPHANUMERIC)
CLASS(isxdigit, BETWEEN('0', '9') || BETWEEN('a', 'f') || BETWEEN('A', 'F'))
CLASS(isspace, SPACE)
CLASS(isblank, c == ' ' || c == '\t')
CLASS(isprint, BETWEEN(' ', '~'))
CLASS(isgraph, BETWEEN('!', '~'))
CLASS(ispunct, BETWEEN('!', '~') && !ALPHANUMERIC)
CLASS(iscntrl, BETWEEN(0, 31) || c == 127)

int isascii(int c) { return BETWEEN(0, 127); }
int tolower(int c) { return isupper(c) ? c + 32 : c; }
int toupper(int c) { return islower(c) ? c - 32 : c; }
int strncasecmp(const char *left, const char *right, size_t limit) {
  for (size_t i = 0; i < limit; i++) {
    int a = tolower((unsigned char)left[i]), b = tolower((unsigned char)right[i]);
    if (a != b || a == 0) return a - b;
  }
  return 0;
}
int strcasecmp(const char *left, const char *right) { return strncasecmp(left, right, __SIZE_MAX__); }
int __unheap_open_strcasecmp(const char *left, const char *right) { return withSignOf(strcasecmp(left, right)); }
int __unheap_open_strncasecmp(const char *left, const char *right, size_t limit) {
  return withSignOf(strncasecmp(left, right, limit));
}
