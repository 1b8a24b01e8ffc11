#pragma once

#include "unheap/task/Subject.h"

namespace CLI {
class App;
} // namespace CLI

namespace unheap::tool {

/// INPUT, without `-- CLANG_ARGS`. Both programs declare these here, so that they read a program alike.
void declareInputOptions(CLI::App &command, task::InputOptions &options);

} // namespace unheap::tool
