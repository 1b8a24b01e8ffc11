#include "unheap/rewrite/optimise/Optimise.h"

#include "Promote.h"
#include "Singletons.h"
#include "Stages.h"
#include "unheap/kernel/lower/Passes.h"
#include "unheap/support/Error.h"

namespace unheap::optimise {

Program lowerAndOptimise(Program program, const LoweringOptions &requested) {
  if (!requested.summarised.empty())
    internalError("the optimiser knows nothing of procedures");
  LoweringOptions options = flatten(program, requested);
  simplifyMemory(program, options.properties);
  expandBlockOperations(program);
  Translation translation = translateWithChecks(program, promoteAndAnalyse(program, options.properties), options);
  keepSingletonsInVariables(program, translation, options.properties.contains(Property::ValidMemtrack));
  simplify(program);
  finishLowering(program, translation);
  return program;
}

} // namespace unheap::optimise
