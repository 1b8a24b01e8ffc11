#pragma once

#include "unheap/frontend/Frontend.h"

#include <string_view>

namespace unheap::test {

/// How a run with every property checked ends, in a few words such as `ok`, `valid-deref at 3` or `gave up: REASON`.
std::string endingOf(const ir::Program &program, std::vector<Integer> inputs = {});
/// The same for C text, as `programOf` takes it.
std::string endingOf(std::string_view source, std::vector<Integer> inputs = {}, frontend::FrontendOptions options = {});

/// The exit code and the message of the error that translating throws, with no folders in it; `accepted` for none.
std::string errorOf(const frontend::FrontendOptions &options);
/// The same for C text, saved as test.c with nothing declared.
std::string errorOf(std::string_view source);

} // namespace unheap::test
