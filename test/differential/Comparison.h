#pragma once

#include "Generator.h"
#include "unheap/ir/Property.h"

#include <cstdint>
#include <map>
#include <optional>
#include <string>

namespace unheap::differential {

struct Finding {
  std::uint64_t seed = 0;
  std::string text;
};

struct Tally {
  std::vector<Finding> disagreements;
  /// Crashes of an engine, and proofs that the checker refuses although no run refutes them. They cost only an answer.
  std::vector<Finding> failures;
  std::map<std::string, std::uint64_t> counts;
};

/// The generator's program. In most with a checksum, the number that it must not be is one that a run gives, so that
/// a slip in the meaning of any statement can hide the bug.
GeneratedProgram programFor(std::uint64_t seed);

/// What the engines are asked about a program.
ir::PropertySet propertiesFor(const GeneratedProgram &generated);

struct BuggyProgram {
  GeneratedProgram program;
  ir::PropertySet properties;
};

/// The seed's program, if the interpreter finds a run that violates the properties and does nothing else wrong. Every
/// other seed gives a program of arithmetic alone.
std::optional<BuggyProgram> buggyProgramFor(std::uint64_t seed);

/// Compares native runs, the interpreter and the engines on the programs of `count` seeds, in one native compilation.
/// Native runs vouch for the interpreter's, and those for every verdict.
void compare(std::uint64_t firstSeed, std::uint64_t count, double cpuSecondsPerEngine, Tally &tally);

} // namespace unheap::differential
