#pragma once

#include <llvm/Support/JSON.h>

namespace unheap {

/// `llvm::json::parse`, which recurses without a limit, behind a limit on nesting.
llvm::Expected<llvm::json::Value> parseJson(std::string_view text);

} // namespace unheap
