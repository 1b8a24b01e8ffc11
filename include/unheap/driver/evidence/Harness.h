#pragma once

#include "unheap/driver/evidence/Counterexample.h"

namespace unheap::evidence {

struct Harness {
  std::string text;
  /// What to add to `cc -g -fsanitize=address FILE HARNESS.c`, such as `-m32`. The text's first comment says so too.
  std::vector<std::string> compilerArguments;
  /// For standard error. Each says why the compiled program may not fail, or may fail in another way.
  std::vector<std::string> warnings;
  /// For a libFuzzer entry point: the bytes that it is given.
  std::optional<std::string> fuzzerInput;
};

/// C that, linked with the program, makes it take the counterexample's inputs. `entry` is the user's entry function.
Harness makeHarness(const ir::Program &program, const Counterexample &counterexample,
                    const std::string &entry = "main");

} // namespace unheap::evidence
