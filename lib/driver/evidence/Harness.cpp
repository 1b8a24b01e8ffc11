#include "unheap/driver/evidence/Harness.h"

#include "Environment.h"
#include "Wording.h"
#include "unheap/ir/Walk.h"
#include "unheap/support/Error.h"
#include "unheap/support/TextFile.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

#include <algorithm>
#include <map>

namespace unheap::evidence {
namespace {

constexpr Integer longestFuzzerInput = 1 << 28;

/// Text that can neither end a comment nor continue its line.
std::string commentText(const std::string &text) {
  std::string safe;
  for (char character : toPrintable(text)) {
    if (!safe.empty() && ((character == '/' && safe.back() == '*') || (character == '*' && safe.back() == '/') ||
                          (character == '?' && safe.back() == '?')))
      safe += ' ';
    safe += character == '\n' ? ' ' : character;
  }
  return safe;
}

std::string literalOf(Integer value) {
  if (value == INT64_MIN)
    return "(-9223372036854775807LL - 1)";
  return toString(value) + (value > INT64_MAX ? "ULL" : value > INT32_MAX || value <= INT32_MIN ? "LL" : "");
}

/// A pointer to no object lies in the first page, where every access faults.
std::string literalOf(const InputDraw &draw) {
  constexpr Integer firstPageBytes = 4096;
  if (!draw.type.isPointer())
    return literalOf(draw.value);
  return draw.value == 0 ? "0" : "(void *)" + toString(1 + ((-draw.value - 1) % (firstPageBytes - 1)));
}

std::string initialiserOf(const std::vector<std::string> &literals) {
  constexpr std::size_t perLine = 12;
  std::string text = "{";
  for (auto [index, literal] : llvm::enumerate(literals))
    text += (index == 0 ? "" : index % perLine == 0 ? ",\n      " : ", ") + literal;
  return text + "}";
}

constexpr const char *leakSupport = R"(
/* LeakSanitizer reports the block. It also names blocks that only the stack holds, if the run ends inside a call. */
void __lsan_do_leak_check(void) __attribute__((weak));
const char *__lsan_default_options(void) { return LEAK_ROOTS; }

static void check_for_leaks(int signal_number) {
  if (__lsan_do_leak_check)
    __lsan_do_leak_check();
  _exit(signal_number == SIGABRT ? 128 + SIGABRT : 0);
}

__attribute__((constructor(101))) static void watch_for_leaks(void) {
  setvbuf(stdout, 0, _IONBF, 0); /* Its buffer would count as a leak. */
  signal(SIGABRT, check_for_leaks);
  signal(SIGALRM, check_for_leaks); /* The program may never end. */
  alarm(5);
}

static void out_of_inputs(void) { check_for_leaks(0); }
)";

constexpr const char *plainSupport = R"(
static void out_of_inputs(void) {
  fputs("harness: the program asks for more inputs than the counterexample has\n", stderr);
  _exit(0);
}
)";

constexpr const char *allocatorSupport = R"(
/* Only the program's own allocations can fail, not those inside the C library. */
extern char __executable_start[], etext[];
__attribute__((no_sanitize_address)) static int allocation_fails(const char *caller) {
  static const char fails[] = FAILURES;
  static unsigned next;
  return caller >= __executable_start && caller < etext && next < sizeof fails && fails[next++];
}

/* AddressSanitizer would let the program use one byte of a block that has none. */
void __asan_poison_memory_region(const volatile void *, size_t) __attribute__((weak));
__attribute__((no_sanitize_address)) static void *guarded(void *block, size_t bytes) {
  if (block && bytes == 0 && __asan_poison_memory_region)
    __asan_poison_memory_region(block, 1);
  return block;
}

#define ALLOCATOR(name, parameters, arguments, bytes)                                               \
  void *__interceptor_##name parameters __attribute__((weak));                                      \
  void *__libc_##name parameters;                                                                   \
  __attribute__((no_sanitize_address)) void *name parameters {                                      \
    if (allocation_fails(__builtin_return_address(0)))                                              \
      return errno = ENOMEM, (void *)0;                                                             \
    return guarded((__interceptor_##name ? __interceptor_##name : __libc_##name) arguments, bytes); \
  }
ALLOCATOR(malloc, (size_t size), (size), size)
ALLOCATOR(calloc, (size_t count, size_t size), (count, size), count * size)
ALLOCATOR(realloc, (void *block, size_t size), (block, size), size)
)";

constexpr const char *alignedAllocatorSupport = R"(
ALLOCATOR(memalign, (size_t alignment, size_t size), (alignment, size), size)
void *aligned_alloc(size_t alignment, size_t size) { return memalign(alignment, size); }
int posix_memalign(void **result, size_t alignment, size_t size) {
  void *block = memalign(alignment, size);
  return block ? (*result = block, 0) : ENOMEM;
}
)";

constexpr const char *commandLineSupport = R"(
static char **command_line(int count) {
  static char **words;
  words = calloc((size_t)count + 1, sizeof *words);
  for (int i = 0; i < count; i++)
    words[i] = answered_string();
  return words;
}
)";

class HarnessWriter {
public:
  HarnessWriter(const ir::Program &program, const Counterexample &counterexample, const std::string &entry)
      : program_(program), counterexample_(counterexample), entry_(entry),
        answers_(answersIn(program, counterexample)) {
    for (const InputDraw &draw : counterexample.draws) {
      if (draw.callEnd.line == 0 && isAnswered(draw.source))
        continue;
      if (isAllocator(draw.source))
        allocations_.push_back(&draw);
      else if (draw.function.empty())
        parameters_.push_back(&draw);
      else
        results_[draw.source].push_back(&draw);
    }
  }

  Harness write() {
    chooseCompilerArguments();
    std::string body = support();
    for (const ir::InputFunction &function : program_.inputFunctions)
      body += inputFunction(function);
    for (const std::string &name : program_.undefinedIntrinsics)
      body += intrinsic(name);
    if (!answers_.empty())
      body += environmentOf(program_, answers_);
    body += allocators();
    body += entryCall();
    addWarnings();
    harness_.text = heading() + body;
    for (const Answer &answer : answers_) {
      if (answer.source == "fuzzer input" && answer.value <= longestFuzzerInput) {
        harness_.fuzzerInput = answer.bytes;
        harness_.fuzzerInput->resize(static_cast<std::size_t>(answer.value));
      }
    }
    return std::move(harness_);
  }

private:
  ir::Property property() const { return counterexample_.violation.property; }

  bool isAnswered(const std::string &source) const {
    return llvm::any_of(answers_, [&](const Answer &answer) { return answer.source == source; });
  }

  void chooseCompilerArguments() {
    if (program_.dataModel == ir::DataModel::ILP32)
      harness_.compilerArguments.emplace_back("-m32");
    if (property() == ir::Property::NoOverflow) {
      harness_.compilerArguments.emplace_back("-fsanitize=signed-integer-overflow,shift");
      harness_.compilerArguments.emplace_back("-fno-sanitize-recover=all");
    }
  }

  std::string heading() const {
    const interp::Violation &violation = counterexample_.violation;
    std::string text = "/* Written by unheap. Linked with the program, this makes it violate " +
                       std::string(ir::nameOf(property())) + ":\n *   " +
                       commentText(program_.describe(violation.location) + ": " + violation.message) +
                       "\n *\n *   cc -g -fsanitize=address ";
    for (const std::string &argument : harness_.compilerArguments)
      text += argument + " ";
    text += "PROGRAM.c HARNESS.c && ./a.out\n";
    for (const std::string &warning : harness_.warnings)
      text += " *\n * Warning: " + commentText(warning) + ".\n";
    return text + " */\n#define _GNU_SOURCE\n#include <errno.h>\n#include <signal.h>\n#include <stdio.h>\n#include "
                  "<stdlib.h>\n#include "
                  "<unistd.h>\n";
  }

  std::string support() const {
    std::string text = "\nconst char *__asan_default_options(void) { return \"detect_stack_use_after_return=1";
    bool isLeak = property() == ir::Property::ValidMemtrack || property() == ir::Property::ValidMemcleanup;
    text += isLeak ? "\"; }\n" : ":detect_leaks=0\"; }\n";
    text += "static void out_of_inputs(void) __attribute__((unused));\n";
    if (!isLeak)
      return text + plainSupport;
    return text + "#define LEAK_ROOTS \"use_stacks=0:use_registers=0" +
           (property() == ir::Property::ValidMemcleanup ? ":use_globals=0:use_tls=0" : "") + "\"\n" + leakSupport;
  }

  /// Any name but a nondet function's may have another type in the headers, so only the linker gets to see it.
  static std::string headOf(const ir::InputFunction &function) {
    if (function.name.find("nondet") != std::string::npos)
      return "\n" + function.resultType + " " + function.name + "(void)";
    std::string head = "\n" + function.resultType + " result_of_" + function.name + "(void)";
    return head + " __asm__(\"" + function.name + "\");" + head;
  }

  std::string inputFunction(const ir::InputFunction &function) {
    std::string text = headOf(function) + " {\n";
    auto results = results_.extract(function.name);
    if (!results)
      return text + "  out_of_inputs();\n  return 0;\n}\n";

    std::vector<std::string> literals;
    for (const InputDraw *draw : results.mapped()) {
      bool isNumberInPointer = function.resultType.ends_with('*') && !draw->type.isPointer();
      std::string literal = (isNumberInPointer ? "(void *)" : "") + literalOf(*draw);
      literals.push_back(function.isFloating ? "{" + literal + "}" : literal);
    }
    std::string element = function.resultType;
    if (function.isFloating)
      element = results.mapped().front()->type.bits == 32 ? "union { unsigned bits; float value; }"
                                                          : "union { unsigned long long bits; double value; }";
    return text + "  static " + element + " const inputs[] = " + initialiserOf(literals) +
           ";\n  static unsigned next;\n  if (next == sizeof inputs / sizeof *inputs)\n    out_of_inputs();\n"
           "  return inputs[next++]" +
           (function.isFloating ? ".value" : "") + ";\n}\n";
  }

  static std::string intrinsic(const std::string &name) {
    if (name.find("assume") != std::string::npos)
      return "\nvoid " + name + "(int condition) {\n  if (!condition)\n    exit(0);\n}\n";
    if (name.find("assert") != std::string::npos || name.ends_with("condition"))
      return "\nvoid " + name + "(int condition) {\n  if (condition)\n    return;\n  fputs(\"" + name +
             ": the assertion fails\\n\", stderr);\n  abort();\n}\n";
    return "\nvoid " + name + "(void) {\n  fputs(\"" + name + " is called\\n\", stderr);\n  abort();\n}\n";
  }

  std::string allocators() const {
    std::vector<std::string> failures;
    failures.reserve(allocations_.size());
    for (const InputDraw *draw : allocations_)
      failures.emplace_back(allocationFails(draw->value) ? "1" : "0");
    if (!llvm::is_contained(failures, "1") && !counterexample_.accessesEmptyBlock)
      return "";
    failures.emplace_back("0");
    const bool aligns = llvm::any_of(program_.functions, [](const ir::Function &function) {
      return function.isLibrary && (function.name == "aligned_alloc" || function.name == "posix_memalign");
    });
    return "\n#define FAILURES {" + llvm::join(failures, ", ") + "}" + allocatorSupport +
           (aligns ? alignedAllocatorSupport : "");
  }

  /// The start function's call of the entry function.
  const ir::Call &callOfEntry() const {
    const ir::Call *last = nullptr;
    ir::forEachStatement(program_.body(), [&](const ir::Stmt &statement) {
      if (const auto *call = statement.as<ir::Call>(); call && program_.functions[call->callee].name == entry_)
        last = call;
    });
    if (!last)
      internalError("the program does not call '" + entry_ + "'");
    return *last;
  }

  /// Each as a C type and a value.
  std::vector<std::pair<std::string, std::string>> entryArguments() {
    std::vector<std::pair<std::string, std::string>> arguments;
    auto draw = parameters_.begin();
    for (const ir::Expr &argument : callOfEntry().arguments) {
      if (argument.isVariable() && draw != parameters_.end() &&
          program_.variables[argument.variable()].name == (*draw)->source) {
        ir::Type type = (*draw)->type;
        arguments.emplace_back(type.isPointer() ? "void *" : type.bits > 32 ? "long long" : "int", literalOf(**draw++));
      } else if (!argument.isVariable()) {
        arguments.emplace_back(argument.isConstant() ? "int" : "void *", "0");
      } else if (entry_ == "main" && arguments.size() == 1) {
        arguments.emplace_back("char **", "command_line(" + arguments.front().second + ")");
      } else {
        harness_.warnings.push_back("the harness cannot pass a struct to or from " + entry_);
      }
    }
    return arguments;
  }

  /// A constructor calls the entry function, so that it does not matter whether the program has a `main`.
  std::string entryCall() {
    if ((entry_ == "main" && parameters_.empty()) || isAnswered("size of the input"))
      return "";
    auto arguments = entryArguments();
    std::string types = arguments.empty() ? "void" : llvm::join(llvm::make_first_range(arguments), ", ");
    std::string text = types.find("char **") == std::string::npos ? "" : commandLineSupport;
    text += "\n/* The entry function must not be static. */\nvoid program_entry(" + types + ") __asm__(\"" + entry_ +
            "\");\n__attribute__((constructor(65535))) static void run_entry(void) {\n  program_entry(" +
            llvm::join(llvm::make_second_range(arguments), ", ") + ");\n  exit(0);\n}\n";
    return entry_ == "main" ? text : text + "__attribute__((weak)) int main(void) { return 0; }\n";
  }

  bool dependsOnOperandOrder() const {
    auto mayBeSwapped = [](const InputDraw &first, const InputDraw &second) {
      return first.source == second.source && first.value != second.value && first.callEnd.line != 0 &&
             first.callEnd.line == second.callEnd.line && first.callEnd.column < second.callEnd.column;
    };
    return std::ranges::adjacent_find(counterexample_.draws, mayBeSwapped) != counterexample_.draws.end();
  }

  void addWarnings() {
    std::vector<std::string> &warnings = harness_.warnings;
    if (counterexample_.restsOnUninitialised)
      warnings.emplace_back("the bug rests on uninitialised memory, which a harness cannot set");
    if (counterexample_.inputs.reusesAddresses)
      warnings.emplace_back("the bug needs a new block to get the address of a dead one, which a sanitizer prevents");
    else if (counterexample_.restsOnUnspecified)
      warnings.emplace_back("the bug rests on a choice of the library or the compiler, which a harness cannot make");
    if (const std::optional<interp::Violation> &access = counterexample_.invalidAccess)
      warnings.push_back("the compiled program stops earlier, at the invalid access at " +
                         program_.describe(access->location));
    for (const auto &[source, draws] : results_)
      warnings.push_back("the harness cannot set the result of " + source);
    if (dependsOnOperandOrder())
      warnings.emplace_back("one line takes several inputs, in Clang's order, which another compiler may not keep");
    for (const std::string &name : program_.intrinsicsBeyondC)
      warnings.push_back("the harness cannot define " + name + ", so the program does not link");
    if (llvm::any_of(program_.assumptions,
                     [](const ir::Assumption &each) { return each.text.starts_with("the stub"); }))
      warnings.emplace_back("the compiled program needs the stubs in the place of the functions that they replace");
    if (!program_.predicates.empty())
      warnings.emplace_back("the harness does not define the program's uninterpreted predicates");
  }

  const ir::Program &program_;
  const Counterexample &counterexample_;
  const std::string &entry_;
  std::vector<Answer> answers_;
  std::vector<const InputDraw *> parameters_;
  std::vector<const InputDraw *> allocations_;
  std::map<std::string, std::vector<const InputDraw *>> results_; ///< By function, until it is written.
  Harness harness_;
};

} // namespace

Harness makeHarness(const ir::Program &program, const Counterexample &counterexample, const std::string &entry) {
  return HarnessWriter(program, counterexample, entry).write();
}

} // namespace unheap::evidence
