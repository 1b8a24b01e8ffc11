// SHOW prints a number in a native run. In the interpreter it is a predicate, whose arguments the test collects.
#include <stdio.h>

#ifdef NATIVE
#define SHOW(value) printf("%d %lld\n", __LINE__, (long long)(value))
#else
/*$ shown(int line, long long value) $*/
int shown(int line, long long value);
void assert(int);
#define SHOW(value) assert(shown(__LINE__, (long long)(value)))
#endif

#define SHOW_TEXT(text)                                                                                                \
  for (const char *letter = (text); *letter; letter++)                                                                 \
  SHOW(*letter)
