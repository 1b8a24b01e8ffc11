#pragma once

#include "Options.h"

namespace unheap::tool {

/// INPUT, without `-- CLANG_ARGS`: the action copies those from `Command::clangArguments`.
void addInputOptions(const Command &command, verify::InputOptions &options);

/// ENCODING. It stays empty unless one of its options is given.
void addEncodingOptions(const Command &command, std::optional<encode::EncodingOptions> &options);

/// `--engine`, `--timeout`, `--memory-limit` and ENCODING. `--jobs` is left to the command.
void addEngineOptions(const Command &command, verify::VerifyOptions &options);

} // namespace unheap::tool
