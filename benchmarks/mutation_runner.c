// Linked with a mutant that was compiled with -Dmain=mutantMain -finstrument-functions. `RUNNER FIRST COUNT` runs it
// on the inputs of each of COUNT seeds, and prints the first seed with which it reaches its error.
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

enum { ReachedError = 42, MostHangs = 3 };

int mutantMain(void);
void reach_error(void) __attribute__((weak));

/// How often an input is not 0, in sixteenths. It sets the length of the lists that the run builds.
static int eagerness;

static int draw(void) {
  if (rand() % 16 >= eagerness)
    return 0;
  return rand() % 4 != 0 ? 1 + rand() % 6 : rand() % 120 - 20;
}

int __VERIFIER_nondet_int(void) { return draw(); }
long __VERIFIER_nondet_long(void) { return draw(); }
short __VERIFIER_nondet_short(void) { return (short)draw(); }
char __VERIFIER_nondet_char(void) { return (char)draw(); }
unsigned __VERIFIER_nondet_uint(void) { return (unsigned)draw(); }
_Bool __VERIFIER_nondet_bool(void) { return draw() != 0; }

void __assert_fail(const char *condition, const char *file, unsigned line, const char *function) { _exit(ReachedError); }

// The call of reach_error is the violation, whatever its body does.
void __cyg_profile_func_enter(void *function, void *caller) {
  if (function == (void *)reach_error)
    _exit(ReachedError);
}
void __cyg_profile_func_exit(void *function, void *caller) {}

static int statusOfRun(unsigned seed) {
  if (fork() == 0) {
    const struct itimerval limit = {.it_value = {.tv_usec = 30000}};
    setitimer(ITIMER_VIRTUAL, &limit, NULL);
    close(STDOUT_FILENO);
    srand(seed);
    eagerness = 6 + seed % 9;
    mutantMain();
    _exit(0);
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
