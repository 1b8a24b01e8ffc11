#pragma once

#include "unheap/driver/evidence/Counterexample.h"

namespace unheap::evidence {

/// What a model of the C library has taken from outside the program.
struct Answer {
  std::string source;
  Integer value = 0;                ///< For a block, its size.
  std::optional<std::string> bytes; ///< Of a block, up to the last that the run has read.
};

/// In the order of the run.
std::vector<Answer> answersIn(const ir::Program &program, const Counterexample &counterexample);

/// C that gives those answers to the compiled program, in place of the system.
std::string environmentOf(const ir::Program &program, const std::vector<Answer> &answers);

} // namespace unheap::evidence
