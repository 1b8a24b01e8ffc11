#pragma once

#include "Build.h"

namespace unheap::lower {

/// Drops the variables, fields and regions that no statement names.
void dropUnusedDeclarations(Program &program);

/// Gives variables, regions, fields and labels unique C identifiers.
void assignNames(Program &program);

} // namespace unheap::lower
