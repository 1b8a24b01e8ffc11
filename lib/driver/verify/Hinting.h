#pragma once

#include "unheap/driver/verify/Verify.h"

namespace unheap::verify {

/// Lets the portfolio start from the annotations and from an earlier proof. Hints that are false or of no use go into
/// the verdict. Throws an `Error` for one that does not parse.
void addHints(const engine::Problem &problem, const frontend::Remarks &remarks, const VerifyOptions &options,
              std::vector<Entrant> &portfolio, Verdict &verdict);

} // namespace unheap::verify
