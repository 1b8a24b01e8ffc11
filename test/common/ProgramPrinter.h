#pragma once

#include "unheap/ir/Printer.h"

namespace unheap::ir {

/// A whole program, at any level.
std::string toText(const Program &program);

} // namespace unheap::ir
