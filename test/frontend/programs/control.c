#include "show.h"

int counter;
static int next(void) { return ++counter; }
static int pair(int a, int b) { return 100 * a + b; }
static int fibonacci(int n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }
static int remember(void) {
  static int calls = 10;
  return calls++;
}
int oldStyle(c, n) char c;
{ return c + n; }

static int separate(int n) {
  int result = 0;
  switch (n) {
  case 0:
    return 5;
  default:
    result = 9;
    break;
  case 1:
  case 2: {
    if (n == 1)
      break;
    result = 2;
    break;
  }
  case 4 ... 6:
    result = n;
  }
  return result;
}

static int fallsThrough(int n) {
  int total = 0;
  switch (n) {
    int skipped[2];
  case 0:
    total++;
    __attribute__((fallthrough));
  case 1:
    skipped[1] = 10;
    total += skipped[1];
  default:
    total += 100;
    break;
  case 3:
    do {
      total += 3;
    case 4:
      total += 4;
    } while (total < 20);
  }
  return total;
}

static int revisits(void) {
  int *kept = 0, rounds = 0;
again:
  if (kept)
    return *kept;
  int later[1] = {42};
  kept = later;
  if (++rounds < 3)
    goto again;
  return -1;
}

#define TEN(f, n) f(n##0) f(n##1) f(n##2) f(n##3) f(n##4) f(n##5) f(n##6) f(n##7) f(n##8) f(n##9)
#define CASE(n)                                                                                                        \
  case n:                                                                                                              \
    return 2 * n;
static int many(int n) {
  switch (n) { TEN(CASE, 1) TEN(CASE, 2) TEN(CASE, 3) TEN(CASE, 4) TEN(CASE, 5) TEN(CASE, 6) TEN(CASE, 7) TEN(CASE, 8) }
  return -1;
}

int main(void) {
  for (int n = -1; n < 8; n++)
    SHOW(separate(n)), SHOW(fallsThrough(n));
  for (int n = 8; n < 92; n++)
    SHOW(many(n));
  for (int i = 0; i < 9 && next() < 30; i++) {
    switch (i % 3) {
    case 0:
      continue;
    case 1:
      break;
    }
    do {
      if (i == 4)
        break;
      if (i == 5)
        continue;
      SHOW(i);
    } while (0);
    if (i == 7)
      break;
  }
  int i = 0;
  do {
    if (i & 1)
      continue;
    SHOW(i);
  } while (++i < 5);
  goto inside;
  while (i < 9) {
    int fresh;
    SHOW(-i);
  inside:
    fresh = i++;
    SHOW(fresh);
  }
  if (0) {
  hidden:
    SHOW(77);
  } else {
    goto hidden;
  }

  // Where C leaves the order open, it is Clang's.
  SHOW(pair(next(), next())), SHOW(counter + next()), SHOW(next() + counter), SHOW(pair(counter, next()));
  int cells[64] = {0};
  cells[next()] = next();
  SHOW(cells[counter]), SHOW(counter += next());
  SHOW(next() && next()), SHOW(!next() && next()), SHOW(next() || next()), SHOW(counter);
  SHOW(i ? next() : pair(next(), 0)), SHOW(next() ?: 5), SHOW((i - i) ?: next()), SHOW((next(), counter));
  SHOW(({
    int doubled = 2 * i++;
    doubled + 1;
  }));
  SHOW(sizeof(next())), SHOW(counter), SHOW(fibonacci(10)), SHOW(remember()), SHOW(remember()), SHOW(revisits());
  SHOW(oldStyle(300, 1));
}
