// Linked with a mutant that was compiled with -Dmain=mutantMain -finstrument-functions. `RUNNER FIRST COUNT` runs it
// on the inputs of each of COUNT seeds, and prints the first seed with which it reaches its error.
//
// With -DCONTAINERS it needs AddressSanitizer. An invalid access, an invalid free or a leak is then an error too, and
// the inputs suit a loop that makes many calls.
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

enum { ReachedError = 42, MostHangs = 3 };

int mutantMain(void);
void reach_error(void) __attribute__((weak));

#ifdef CONTAINERS
#include <sanitizer/asan_interface.h>
#include <sanitizer/lsan_interface.h>

enum { RunMicroseconds = 200000, MostInputs = 3000 };

static unsigned runSeed, inputs;

static void startRun(unsigned seed) { runSeed = seed; }

/// Each place that asks has its own odds in each run, so some runs are long and some favour one operation.
static int drawAt(void *place) {
  static const int oddsOfZero[] = {2, 3, 6, 16, 60, 200, 200, 600};
  const uint64_t offset = (uintptr_t)place - (uintptr_t)mutantMain;
  const unsigned mood = (offset * 2654435761u + runSeed) * (2 * runSeed + 0x9e3779b97f4a7c15u) >> 40;
  if (++inputs > MostInputs || rand() % oddsOfZero[mood % 8] == 0)
    return 0;
  switch (rand() % 4 != 0 ? mood / 8 % 4 : rand() % 4) {
  case 0:
    return 1 + rand() % 3;
  case 1:
    return 1 + rand() % 8;
  case 2:
    return rand() % 24 - 6;
  default:
    return rand() % 150 - 20;
  }
}
#define draw() drawAt(__builtin_return_address(0))

static char drawCharacter(void) {
  static const char syntax[] = "{}[]\"\",:\\ 01-.etu";
  return rand() % 4 != 0 ? syntax[rand() % sizeof syntax] : (char)rand();
}

// To run out of stack or memory violates no property.
void __asan_on_error(void) {
  static const char *const limits[] = {"stack-overflow", "out-of-memory", "allocation-size-too-big", "calloc-overflow",
                                       "reallocarray-overflow"};
  for (size_t i = 0; i < sizeof limits / sizeof *limits; ++i)
    if (strcmp(__asan_get_report_description(), limits[i]) == 0)
      _exit(0);
  _exit(ReachedError);
}

const char *__asan_default_options(void) {
  return "symbolize=0:handle_sigfpe=0:leak_check_at_exit=0:max_allocation_size_mb=64";
}

// Leaks are sought once main has returned, when what is left on the stack is stale.
const char *__lsan_default_options(void) { return "use_stacks=0:use_registers=0"; }

static int hasLeaked(void) { return __lsan_do_recoverable_leak_check(); }
#else
enum { RunMicroseconds = 30000 };

/// How often an input is not 0, in sixteenths. It sets the length of the lists that the run builds.
static int eagerness;

static void startRun(unsigned seed) { eagerness = 6 + seed % 9; }

static int draw(void) {
  if (rand() % 16 >= eagerness)
    return 0;
  return rand() % 4 != 0 ? 1 + rand() % 6 : rand() % 120 - 20;
}

static char drawCharacter(void) { return (char)draw(); }
static int hasLeaked(void) { return 0; }
#endif

int __VERIFIER_nondet_int(void) { return draw(); }
long __VERIFIER_nondet_long(void) { return draw(); }
short __VERIFIER_nondet_short(void) { return (short)draw(); }
char __VERIFIER_nondet_char(void) { return drawCharacter(); }
unsigned __VERIFIER_nondet_uint(void) { return (unsigned)draw(); }
_Bool __VERIFIER_nondet_bool(void) { return draw() != 0; }

#ifdef CONTAINERS
__attribute__((weak)) void __VERIFIER_assume(int condition) {
  if (!condition)
    _exit(0);
}
#endif

void __assert_fail(const char *condition, const char *file, unsigned line, const char *function) { _exit(ReachedError); }

// The call of reach_error is the violation, whatever its body does.
void __cyg_profile_func_enter(void *function, void *caller) {
  if (function == (void *)reach_error)
    _exit(ReachedError);
}
void __cyg_profile_func_exit(void *function, void *caller) {}

static int statusOfRun(unsigned seed) {
  if (fork() == 0) {
    const struct itimerval limit = {.it_value = {.tv_usec = RunMicroseconds}};
    setitimer(ITIMER_VIRTUAL, &limit, NULL);
    close(STDOUT_FILENO);
    srand(seed);
    startRun(seed);
    mutantMain();
    setitimer(ITIMER_VIRTUAL, &(struct itimerval){0}, NULL);
    _exit(hasLeaked() ? ReachedError : 0);
  }
  int status = 0;
  wait(&status);
  return status;
}

int main(int count, char **arguments) {
  if (count != 3)
    return 2;
  const int first = atoi(arguments[1]);
  for (int seed = first, hangs = 0; seed < first + atoi(arguments[2]) && hangs < MostHangs; ++seed) {
    const int status = statusOfRun(seed);
    hangs += WIFSIGNALED(status) && WTERMSIG(status) == SIGVTALRM;
    if (WIFEXITED(status) && WEXITSTATUS(status) == ReachedError) {
      printf("%d\n", seed);
      break;
    }
  }
  return 0;
}
