#pragma once

#include "unheap/engines/Engine.h"
#include "unheap/kernel/interp/Interpreter.h"

namespace unheap::search {

/// Random runs with symbolic execution path by path; an unrolling that merges paths; and a fuzzer.
std::vector<engine::Attempt> attempts();

/// Unrolls the program to ever larger bounds, with its paths merged, until a run fails or none is cut short.
engine::Answer unrollUntilDecided(const engine::Problem &problem, const engine::Progress &progress);

/// Makes runs on mutations of the inputs that have taken a branch anew, or a new number of times. It gives up when it
/// has long found no such input.
engine::Answer fuzz(const engine::Problem &problem, const engine::Progress &progress);

/// Looks briefly for an invalid access or release whose property the problem does not check. Call it before saying any
/// "safe" that assumes memory safety: once there is one, such a proof is empty. Its effort is fixed, and is not timed.
std::optional<interp::Violation> findInvalidAccess(const engine::Problem &problem);

/// Limits on work, which count the same on every machine. 0 means no limit.
struct Effort {
  std::uint64_t randomSteps = 0;
  std::uint64_t symbolicSteps = 0; ///< A solver query counts as many steps.
};

/// For an engine that has learnt only that the program is unsafe: searches, preferring `hints` as the values of inputs.
/// They may be in any order, and may be none. Inputs that it returns have been run.
std::optional<interp::Inputs> findCounterexample(const engine::Problem &problem, const std::vector<Integer> &hints,
                                                 Effort effort = {50'000'000, 100'000'000});

/// What the first of `attempts` does, within `effort`. It gives a `BoundProof` only when it has explored every path.
engine::Answer decide(const engine::Problem &problem, Effort effort, const engine::Progress &progress);

} // namespace unheap::search
