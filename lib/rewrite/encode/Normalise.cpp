#include "Normalise.h"

#include "LostObjects.h"
#include "Merge.h"
#include "Uninitialised.h"
#include "Validity.h"
#include "unheap/rewrite/encode/Encode.h"

namespace unheap::encode {

void normalise(Declarations &declarations, const NormalForm &form) {
  dropCounterChecks(declarations.program());
  spellOutTracking(declarations);
  if (form.spellsOutInvalidReads)
    spellOutInvalidReads(declarations);
  spellOutUninitialisedFields(declarations);
  if (form.spellsOutElements)
    spellOutUninitialisedElements(declarations);
  widenAccesses(declarations, form.merge);
  if (form.merge)
    fuseAllocations(declarations.program());
}

ir::Program normalise(ir::Program objects, bool merge) {
  Declarations declarations(objects);
  normalise(declarations, {.merge = merge});
  return objects;
}

} // namespace unheap::encode
