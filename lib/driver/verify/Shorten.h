#pragma once

#include "unheap/engines/Engine.h"

namespace unheap::verify {

/// For a program with the driver of `--api`: failing inputs on which it makes fewer calls, if a limited effort finds
/// any. They may show another bug. For any other program, the same inputs.
interp::Inputs withFewerCalls(const engine::Problem &problem, const interp::Inputs &inputs);

} // namespace unheap::verify
