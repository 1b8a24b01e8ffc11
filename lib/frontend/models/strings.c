size_t strlen(const char *s) {
  size_t length = 0;
  while (s[length]) length++;
  return length;
}
size_t strnlen(const char *s, size_t limit) {
  size_t length = 0;
  while (length < limit && s[length]) length++;
  return length;
}
char *stpcpy(char *to, const char *from) {
  size_t i = 0;
  while ((to[i] = from[i])) i++;
  __unheap_require_apart(to, i + 1, from, i + 1);
  return to + i;
}
char *strcpy(char *to, const char *from) {
  stpcpy(to, from);
  return to;
}
char *strncpy(char *to, const char *from, size_t size) {
  size_t length = strnlen(from, size);
  memmove(to, from, length);
  memset(to + length, 0, size - length);
  __unheap_require_apart(to, size, from, length < size ? length + 1 : size);
  return to;
}
char *strcat(char *to, const char *from) {
  stpcpy(to + strlen(to), from);
  return to;
}
char *strncat(char *to, const char *from, size_t limit) {
  char *end = to + strlen(to);
  size_t length = strnlen(from, limit);
  memmove(end, from, length);
  end[length] = 0;
  if (limit > 0) __unheap_require_apart(end, length + 1, from, length < limit ? length + 1 : limit);
  return to;
}
char *strdup(const char *s) {
  size_t size = strlen(s) + 1;
  char *copy = malloc(size);
  if (copy) memmove(copy, s, size);
  return copy;
}
char *strndup(const char *s, size_t limit) {
  size_t length = strnlen(s, limit);
  char *copy = malloc(length + 1);
  if (!copy) return 0;
  memmove(copy, s, length);
  copy[length] = 0;
  return copy;
}
int strcmp(const char *left, const char *right) {
  for (size_t i = 0;; i++) {
    char a = left[i], b = right[i];
    if (a != b) return (unsigned char)a - (unsigned char)b;
    if (a == 0) return 0;
  }
}
int strncmp(const char *left, const char *right, size_t limit) {
  for (size_t i = 0; i < limit; i++) {
    char a = left[i], b = right[i];
    if (a != b) return (unsigned char)a - (unsigned char)b;
    if (a == 0) break;
  }
  return 0;
}
int __unheap_open_strcmp(const char *left, const char *right) { return withSignOf(strcmp(left, right)); }
int __unheap_open_strncmp(const char *left, const char *right, size_t limit) {
  return withSignOf(strncmp(left, right, limit));
}
char *strchr(const char *s, int wanted) {
  for (size_t i = 0;; i++) {
    char c = s[i];
    if (c == (char)wanted) return (char *)s + i;
    if (c == 0) return 0;
  }
}
char *strrchr(const char *s, int wanted) {
  const char *last = 0;
  for (size_t i = 0;; i++) {
    char c = s[i];
    if (c == (char)wanted) last = s + i;
    if (c == 0) return (char *)last;
  }
}
char *strstr(const char *s, const char *part) {
  size_t length = strlen(part);
  for (size_t i = 0;; i++) {
    if (strncmp(s + i, part, length) == 0) return (char *)s + i;
    if (s[i] == 0) return 0;
  }
}
size_t strspn(const char *s, const char *accepted) {
  size_t length = 0;
  while (s[length] && strchr(accepted, s[length])) length++;
  return length;
}
size_t strcspn(const char *s, const char *rejected) {
  size_t length = 0;
  while (!strchr(rejected, s[length])) length++;
  return length;
}
char *strpbrk(const char *s, const char *wanted) {
  s += strcspn(s, wanted);
  return *s ? (char *)s : 0;
}
char *strtok_r(char *s, const char *separators, char **rest) {
  if (!s) s = *rest;
  s += strspn(s, separators);
  char *end = s + strcspn(s, separators);
  *rest = *end ? end + 1 : end;
  if (end == s) return 0;
  if (*end) *end = 0;
  return s;
}
char *strtok(char *s, const char *separators) {
  static char *rest;
  return strtok_r(s, separators, &rest);
}

char *strsep(char **rest, const char *separators) {
  char *s = *rest;
  if (!s) return 0;
  char *end = s + strcspn(s, separators);
  *rest = *end ? end + 1 : 0;
  if (*end) *end = 0;
  return s;
}

char *strchrnul(const char *s, int wanted) {
  while (*s && *s != (char)wanted) s++;
  return (char *)s;
}

char *stpncpy(char *to, const char *from, size_t size) { return strncpy(to, from, size) + strnlen(from, size); }

size_t strlcpy(char *to, const char *from, size_t size) {
  size_t length = strlen(from);
  if (size == 0) return length;
  size_t copied = length < size ? length : size - 1;
  memcpy(to, from, copied);
  to[copied] = 0;
  return length;
}

size_t strlcat(char *to, const char *from, size_t size) {
  size_t used = strnlen(to, size);
  return used + strlcpy(to + used, from, size - used);
}

char *index(const char *s, int wanted) { return strchr(s, wanted); }
char *rindex(const char *s, int wanted) { return strrchr(s, wanted); }
int strcoll(const char *left, const char *right) { return __unheap_open_strcmp(left, right); }
