#pragma once

#include "Excerpt.h"
#include "unheap/driver/evidence/Counterexample.h"

namespace unheap::evidence {

/// Whether the place is in the `main` that `--api` makes, which the user has not seen.
bool isInDriver(const ir::Program &program, ir::Location location);

/// Notes the calls that a harness makes. The harness is the file of the entry function, or that function alone if no
/// other file has any.
class CallLog {
public:
  explicit CallLog(const ir::Program &program);

  /// Call before each statement.
  void note(const ir::Stmt &statement, const interp::State &state);
  /// The first few and the last ones.
  std::vector<TraceStep> take();

private:
  bool isHarness(ir::FunctionId function, const interp::State &state) const;
  std::string argumentText(const interp::State &state, const ir::Expr &argument, ir::Type type) const;

  const ir::Program &program_;
  bool hasSeveralFiles_ = false;
  std::optional<std::uint32_t> harnessFile_;
  static constexpr std::size_t firstCallsLogged = 10, lastCallsLogged = 40;
  Excerpt<TraceStep, firstCallsLogged, lastCallsLogged> calls_;
  /// The depth inside the call that has not returned yet, or 0.
  std::size_t openDepth_ = 0;
};

} // namespace unheap::evidence
