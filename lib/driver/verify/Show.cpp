// Proofs as people read them.
#include "unheap/driver/verify/Proofs.h"

#include "unheap/engines/learn/Migration.h"
#include "unheap/engines/shape/Shape.h"
#include "unheap/kernel/vc/System.h"
#include "unheap/rewrite/optimise/Optimise.h"
#include "unheap/rewrite/solution/Solution.h"

#include <llvm/ADT/StringExtras.h>

namespace unheap::verify {
namespace {

using proof::InvariantProof;

std::string showDefinitions(const solution::HornProof &proof) {
  std::string text = "Predicates of the encoding " + encode::describe(proof.encoding) + ":\n";
  for (const solution::HornProof::Definition &definition : proof.definitions)
    text += "  " + definition.predicate + '(' + llvm::join(definition.parameters, ", ") + ") := " + definition.formula +
            '\n';
  return text;
}

std::string showLines(const proof::Lines &lines, const std::string &prefix = "") {
  std::string text;
  for (const std::string &line : lines)
    text += "  " + prefix + line + '\n';
  return text;
}

std::string showPoint(const vc::Outline &outline, vc::PointId id, const std::string &lines) {
  std::string place = outline.program.describe(outline.points[id].location);
  return "At " + outline.describe(id) + (place.empty() ? "" : " (" + place + ')') + ":\n" +
         (lines.empty() ? "  true\n" : lines);
}

std::string showLoop(const InvariantProof::Loop &loop, const proof::Lines &owningFields) {
  std::string text = showLines(loop.clauses);
  if (!loop.owners.empty())
    text += "  every live block is reachable from " + llvm::join(loop.owners, ", ") +
            (owningFields.empty() ? "" : " along " + llvm::join(owningFields, ", ")) + '\n';
  return text + showLines(loop.before, "ghost, before the loop: ") +
         showLines(loop.eachRound, "ghost, in each round: ") + showLines(loop.after, "ghost, after the loop: ");
}

std::string showClauses(const ir::Program &program, ir::PropertySet properties, const InvariantProof &proof,
                        lower::Lowering lowering) {
  if (proof.loops.empty() && proof.summaries.empty())
    return "The program has no loop that needs an invariant.\n";
  vc::Outline outline(program, vc::loweringFor(proof, properties), lowering);
  vc::LoopEntries loops = vc::matchLoops(outline, proof);
  std::string text;
  for (vc::PointId id : outline.points.ids()) {
    const vc::Point &point = outline.points[id];
    if (loops[id] != nullptr)
      text += showPoint(outline, id, showLoop(*loops[id], proof.owningFields));
    for (const InvariantProof::Summary &summary : proof.summaries)
      if (point.kind != ir::Landmark::Loop && summary.function == point.function)
        text += showPoint(outline, id,
                          showLines(point.kind == ir::Landmark::Entry ? summary.precondition : summary.postcondition));
  }
  for (const InvariantProof::Hook &hook : proof.hooks)
    text += "At " + (hook.number == 0 ? "each " + hook.event : hook.event + " #" + std::to_string(hook.number)) +
            (hook.function.empty() ? "" : " in " + hook.function) + ":\n" + showLines(hook.code, "ghost: ");
  if (!outline.program.regions.empty())
    text +=
        "The objects of a region have the addresses 1, 2, ..., count(region) in the order of their allocation; null "
        "is 0.\n";
  if (llvm::any_of(outline.program.regions, [](const ir::Region &region) { return region.state.has_value(); }))
    text += "An object's state is 0 when dead, 1 on the heap, 2 for a variable, and 3 when read-only.\n";
  return text;
}

} // namespace

std::string showInvariants(const ir::Program &program, const proof::Proof &proof) {
  if (const auto *bounded = std::get_if<proof::BoundProof>(&proof.argument))
    return "No invariant is needed: every run ends within " + std::to_string(bounded->bound) +
           " loop rounds and calls.\n";
  if (const auto *shapes = std::get_if<proof::ShapeProof>(&proof.argument))
    return shape::show(*shapes);
  if (std::optional<solution::HornProof> horn = solution::hornProofIn(proof))
    return showDefinitions(*horn);
  if (const proof::ForeignProof *outdated = learn::firstInvariantsIn(proof))
    return showClauses(program, proof.properties, learn::migrate(program, proof.properties, *outdated),
                       optimise::lowerAndOptimise);
  return showClauses(program, proof.properties, std::get<InvariantProof>(proof.argument), lower::lowerToObjects);
}

} // namespace unheap::verify
