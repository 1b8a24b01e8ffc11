#pragma once

#include "Job.h"

namespace unheap::verify {

/// Finds out what an engine's answer is worth: checks a proof, or replays inputs on the original program. An answer
/// that does not stand gives an unknown verdict, whose reason says why. The verdict's engine and time are left to the
/// caller.
Result judge(const Setting &setting, const engine::Answer &answer);

} // namespace unheap::verify
