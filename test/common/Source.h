#pragma once

#include "unheap/frontend/Frontend.h"

#include <string_view>

namespace unheap::test {

/// Translates C text, saved as test.c. `assert`, `malloc`, `calloc`, `free`, `abort`, `exit`, `NULL`, `reach_error`,
/// `assume` and `nondet()` (an arbitrary int) are declared, and the text keeps its line numbers.
ir::Program programOf(std::string_view source, frontend::FrontendOptions options = {});

} // namespace unheap::test
