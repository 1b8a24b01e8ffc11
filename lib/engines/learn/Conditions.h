#pragma once

#include "Language.h"

namespace unheap::learn {

/// Adds the program's own comparisons, and the equations between what it stores and where, as far as the language has
/// their variables. A variable may also stand for the field that it is read from or stored to.
void addConditions(Language &language);

} // namespace unheap::learn
