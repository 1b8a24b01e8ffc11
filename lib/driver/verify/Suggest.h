#pragma once

#include "unheap/api/Api.h"
#include "unheap/driver/verify/Verdict.h"

namespace unheap::verify {

/// A precondition for the function in which the driver's run fails. It rules out that run and every other that was
/// seen to fail there, and leaves a fair part of the calls that succeed. It is a guess, from random runs.
std::optional<Event> suggestPrecondition(const frontend::FrontendOptions &options, ir::PropertySet properties,
                                         const api::Module &module, const Violation &violation);

} // namespace unheap::verify
