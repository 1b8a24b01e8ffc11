// Uninitialised memory becomes `Havoc`s, which can be determinised. One fixed value would make all such objects equal.
#pragma once

#include "unheap/rewrite/encode/Code.h"

namespace unheap::encode {

/// Gives each `New` an arbitrary value for every field, outside its elements, that may be read before it is written.
void spellOutUninitialisedFields(Declarations &declarations);

/// An allocation cannot draw a value for each of its elements. So an element has a flag for each field that may be
/// uninitialised, and the first read that finds the flag clear draws the value and stores it.
void spellOutUninitialisedElements(Declarations &declarations);

} // namespace unheap::encode
