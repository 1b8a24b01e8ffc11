#pragma once

#include <llvm/ADT/StringRef.h>

#include <optional>

namespace unheap::process {

/// The start of a file under /proc or /sys. It is empty when the file is missing, as when a process has just ended.
std::string kernelText(const std::string &path);

std::optional<std::uint64_t> leadingNumber(llvm::StringRef text);
std::optional<std::uint64_t> numberAfter(llvm::StringRef text, llvm::StringRef label);

} // namespace unheap::process
