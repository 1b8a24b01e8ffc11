#pragma once

#include "Options.h"

namespace unheap::tool {

/// `--require-reached`.
void addReachOption(const Command &command, verify::VerifyOptions &options);

/// That and `--bound`, which say what counts as an answer.
void addScopeOptions(const Command &command, verify::VerifyOptions &options);

} // namespace unheap::tool
