#pragma once

#include "unheap/driver/evidence/Counterexample.h"

namespace unheap::evidence {

inline constexpr std::uint64_t longestReplay = std::uint64_t{1} << 27U;

/// A run that goes no further than its violation, even when that is a lost block.
interp::Outcome runToViolation(const interp::Interpreter &interpreter, const interp::Inputs &inputs,
                               interp::RunOptions options);

/// `failing` is a counterexample from `runToViolation`.
interp::Inputs shrink(const interp::Interpreter &interpreter, interp::Outcome failing, ir::PropertySet properties);

} // namespace unheap::evidence
