#include "Native.h"

#include "common/TemporaryFolder.h"
#include "unheap/system/Run.h"

#include <llvm/ADT/StringExtras.h>

namespace unheap::differential {
namespace {

/// Reads cases from the file `argv[1]`. One child runs them in turn, and is replaced only when a case kills it.
constexpr const char *runner = R"(
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

extern int (*const programs[])(void);
static long *numbers, *input, *inputs_end, inputs_read, live_blocks;
static long *next_case; /* Shared with the parent. */

static void report(const char *result) { dprintf(1, "%s %ld\n", result, inputs_read); }
static void die(const char *result) { report(result), _exit(0); }
static void on_signal(int number) { die(number == SIGALRM ? "endless" : "no-overflow"); }

const char *__asan_get_report_description(void);
const char *__asan_default_options(void) { return "detect_leaks=0:symbolize=0:malloc_context_size=0"; }
void __asan_on_error(void) {
  const char *kind = __asan_get_report_description();
  die(!strcmp(kind, "double-free") || !strcmp(kind, "bad-free") ? "valid-free" : "valid-deref");
}

int __VERIFIER_nondet_int(void) { return inputs_read++, input < inputs_end ? *input++ : 0; }
void reach_error(void) { die("unreach-call"); }
void *counted_malloc(size_t size) { return live_blocks++, malloc(size); }
void *counted_calloc(size_t count, size_t size) { return live_blocks++, calloc(count, size); }
int __sanitizer_get_ownership(const volatile void *);
/* Left to itself, the sanitizer takes whatever lies before a stack variable for the header of a block. */
void counted_free(void *block) {
  if (block && !__sanitizer_get_ownership(block))
    die("valid-free");
  live_blocks -= block != 0, free(block);
}

static void run_cases(long count) {
  signal(SIGILL, on_signal), signal(SIGTRAP, on_signal), signal(SIGALRM, on_signal);
  while (*next_case < count) {
    long *fields = numbers + *next_case;
    input = fields + 2, inputs_end = input + fields[1], inputs_read = live_blocks = 0;
    *next_case = inputs_end - numbers;
    alarm(20);
    programs[fields[0]]();
    report(live_blocks ? "valid-memcleanup" : "finished");
  }
  _exit(0);
}

int main(int argc, char **argv) {
  FILE *file = fopen(argv[1], "r");
  long count = 0;
  for (long capacity = 0, number; fscanf(file, "%ld", &number) == 1; numbers[count++] = number)
    if (count == capacity)
      numbers = realloc(numbers, (capacity = 2 * capacity + 64) * sizeof *numbers);
  next_case = mmap(0, sizeof *next_case, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  for (int status = 0; *next_case < count; wait(&status))
    if (status != 0)
      return 1;
    else if (fork() == 0)
      run_cases(count);
  return 0;
}
)";

std::string sourceOf(const std::vector<GeneratedProgram> &programs) {
  std::string text = "#define malloc counted_malloc\n#define calloc counted_calloc\n#define free counted_free\n";
  text += prelude;
  std::string table;
  for (const GeneratedProgram &program : programs) {
    std::string name = "main_" + std::to_string(program.seed);
    text += "#define main " + name + "\n" + program.text + "#undef main\n";
    table += name + ", ";
  }
  return text + "int (*const programs[])(void) = {" + table + "};\n";
}

std::string textOf(const std::vector<NativeCase> &cases) {
  std::string text;
  for (const NativeCase &run : cases) {
    text += std::to_string(run.program) + " " + std::to_string(run.inputs.size());
    for (Integer value : run.inputs)
      text += " " + toString(value);
    text += "\n";
  }
  return text;
}

std::string outputOf(const std::vector<std::string> &arguments) {
  process::CommandResult result = process::run({.arguments = arguments});
  if (!result.exit.succeeded())
    internalError(arguments.front() + " " + result.exit.describe() + ":\n" + result.errors);
  return result.output;
}

} // namespace

std::vector<std::string> runNatively(const std::vector<GeneratedProgram> &programs,
                                     const std::vector<NativeCase> &cases) {
  test::TemporaryFolder folder;
  outputOf({"cc", "-w", "-O0", "-fno-builtin", "-fsanitize=address,signed-integer-overflow",
            "-fsanitize-undefined-trap-on-error", folder.write("programs.c", sourceOf(programs)),
            folder.write("runner.c", runner), "-o", folder.pathOf("runner")});
  std::string output = outputOf({folder.pathOf("runner"), folder.write("cases.txt", textOf(cases))});
  std::vector<std::string> results;
  for (llvm::StringRef line : llvm::split(output, '\n'))
    if (!line.empty())
      results.push_back(line.str());
  if (results.size() != cases.size())
    internalError("the native runner gave " + std::to_string(results.size()) + " results for " +
                  std::to_string(cases.size()) + " cases");
  return results;
}

} // namespace unheap::differential
