#pragma once

#include "unheap/api/Api.h"
#include "unheap/driver/verify/Verify.h"

// What a driver that the user has not seen means for the results.
namespace unheap::verify {

/// A harness brings the driver with it, and says so if the compiled program cannot show the bug.
Hooks withDriverInHarness(Hooks hooks, const std::optional<api::Module> &module);

/// Lists the header's functions, moves a violation out of the driver, and suggests a precondition. Without a header, it
/// points to `--api` where that would do better.
void reportOnApi(const task::Subject &subject, const api::Translated &translated, Verdict &verdict);

} // namespace unheap::verify
