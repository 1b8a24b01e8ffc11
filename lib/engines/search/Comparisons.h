#pragma once

#include "unheap/kernel/interp/Interpreter.h"

namespace unheap::search {

/// Inputs that may turn a branch of a run: where it compared an input with some number, that input is replaced by the
/// number.
std::vector<interp::Inputs> inputsThatTurnBranches(const interp::Interpreter &interpreter, const interp::Inputs &inputs,
                                                   interp::RunOptions options);

} // namespace unheap::search
