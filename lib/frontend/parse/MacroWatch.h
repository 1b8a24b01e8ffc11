#pragma once

#include "Unit.h"

#include <clang/Lex/Preprocessor.h>

namespace unheap::frontend {

/// Follows the macros through which the program that is verified can differ from the one that is built. It corrects
/// those that it can, and warns of the others. All three arguments must outlive the preprocessing.
void watchMacros(clang::Preprocessor &preprocessor, const Command &command, std::vector<Unit::Warning> &warnings);

} // namespace unheap::frontend
