#pragma once

#include "unheap/driver/verify/Verdict.h"
#include "unheap/engines/Engine.h"
#include "unheap/frontend/Remarks.h"

namespace unheap::verify {

/// A check, and the statements that make it. An assertion that was never translated has none.
struct Site {
  Check check;
  std::vector<const ir::Stmt *> statements;
};

/// The assertions and each function's accesses, as far as the properties cover them, in the order of the source.
std::vector<Site> sitesOf(const engine::Problem &problem, const frontend::Remarks &remarks);

} // namespace unheap::verify
