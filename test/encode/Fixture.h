#pragma once

#include "common/ProgramPrinter.h"
#include "common/Source.h"
#include "unheap/ir/Walk.h"
#include "unheap/ir/WellFormed.h"
#include "unheap/kernel/interp/Fixpoint.h"
#include "unheap/rewrite/encode/Encode.h"
#include "unheap/rewrite/optimise/Optimise.h"

#include <gtest/gtest.h>

namespace unheap::encode {

inline constexpr ir::PropertySet assertionsOnly{ir::Property::UnreachCall};
inline constexpr std::array allEncodings{Encoding::R,   Encoding::RW,    Encoding::RWf,
                                         Encoding::RWm, Encoding::Space, Encoding::Trace};

/// `--gtest_random_seed=N` gives the tests other generated programs.
inline unsigned firstSeed() { return 1000 * GTEST_FLAG_GET(random_seed); }

using Violations = decltype(interp::FixpointOutcome::violations);

/// A C program at the object level, and what its encodings do within small bounds. `struct node` is declared.
class Subject {
public:
  explicit Subject(const std::string &source, ir::PropertySet checked = ir::defaultProperties)
      : objects(optimise::lowerAndOptimise(
            test::programOf(source.starts_with("struct node") ? source : nodeType + source,
                            {.clearDeadPointers = checked.contains(ir::Property::ValidMemtrack)}),
            {.properties = checked})),
        properties(checked) {}

  /// RWm asserts valid-deref whatever is checked.
  Violations violationsOf(const ir::Program &program) const {
    ir::checkWellFormed(program, "the pass under test");
    ir::PropertySet counted = properties;
    counted.insert(ir::Property::ValidDeref);
    interp::FixpointOutcome outcome = interp::leastFixedPoint(program, counted, bounds);
    EXPECT_TRUE(outcome.isComplete);
    return outcome.violations;
  }

  Violations violations() const { return violationsOf(objects); }
  Violations violations(const EncodingOptions &options) const { return violationsOf(encoded(options).program); }
  bool isSafe(const EncodingOptions &options) const { return violations(options).empty(); }
  EncodedProgram encoded(const EncodingOptions &options) const { return encodeHeap(objects, options); }

  ir::Program objects;
  ir::PropertySet properties;
  interp::FixpointBounds bounds{.values = {0, 1}, .nonZeroValues = 2, .choices = {-1, 0, 1, 2, 3}};

private:
  static constexpr const char *nodeType = "struct node { int data; struct node *next; }; ";
};

template <typename Kind> unsigned countOf(const ir::Program &program) {
  unsigned count = 0;
  ir::forEachStatement(program.body(), [&](const ir::Stmt &statement) { count += statement.is<Kind>() ? 1 : 0; });
  return count;
}

} // namespace unheap::encode
