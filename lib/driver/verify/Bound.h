#pragma once

#include "unheap/ir/Program.h"

namespace unheap::verify {

/// The program whose runs end harmlessly where a loop would begin a round past the bound, or a function would call
/// itself more deeply than that. It draws the same inputs.
ir::Program withinBound(const ir::Program &program, unsigned bound);
/// The same for one loop, which must be a statement of the program. To leave it counts as one more round.
ir::Program withinRounds(const ir::Program &program, const ir::Stmt &loop, unsigned bound);

/// Whether the statement is one at which those programs end a run.
bool isCut(const ir::Program &program, const ir::Stmt &statement);

} // namespace unheap::verify
