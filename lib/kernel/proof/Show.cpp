// Proofs as people read them.
#include "unheap/kernel/proof/Proof.h"

#include "unheap/kernel/proof/Formula.h"
#include "unheap/kernel/vc/System.h"

#include <llvm/ADT/StringExtras.h>

#include <map>

namespace unheap::proof {
namespace {

std::string showDefinitions(const HornProof &proof) {
  std::string text = "Predicates of the encoding " + encode::describe(proof.encoding) + ":\n";
  for (const HornProof::Definition &definition : proof.definitions)
    text += "  " + definition.predicate + '(' + llvm::join(definition.parameters, ", ") + ") := " + definition.formula +
            '\n';
  return text;
}

std::string quantifierOf(const vc::Logic &logic, const ir::Expr &clause) {
  std::vector<std::string> parts;
  for (const vc::Prophecy &prophecy : logic.propheciesIn(clause))
    parts.push_back((prophecy.isIndex ? "index" : logic.program().regions[prophecy.region].name) + ' ' +
                    logic.toText(prophecy.variable));
  return llvm::join(parts, ", ");
}

std::string showLoop(const vc::Logic &logic, const InvariantProof::LoopInvariant &loop) {
  std::map<std::string, std::vector<std::string>> byQuantifier;
  for (const std::string &clause : loop.clauses)
    byQuantifier[quantifierOf(logic, parseClause(clause, logic))].push_back(clause);
  std::string text = loop.clauses.empty() && loop.owners.empty() ? "  true\n" : "";
  for (const auto &[quantifier, clauses] : byQuantifier) {
    if (!quantifier.empty())
      text += "  for every " + quantifier + ":\n";
    for (const std::string &clause : clauses)
      text += (quantifier.empty() ? "  " : "    ") + clause + '\n';
  }
  if (!loop.owners.empty())
    text += "  every live block is reachable from " + llvm::join(loop.owners, ", ") + '\n';
  return text;
}

std::string showLoops(const ir::Program &program, const InvariantProof &proof) {
  vc::System system(program, proof.lowering, proof.linkGhosts);
  if (proof.loops.empty())
    return "The program has no loop that needs an invariant.\n";
  std::string text;
  for (std::size_t loop = 0; loop < std::min(proof.loops.size(), system.loopCount()); ++loop)
    text += "At " + system.describeLoop(loop) + ":\n" + showLoop(system.logic(), proof.loops[loop]);
  if (!system.program().regions.empty())
    text += "Objects of each kind have the addresses 1, 2, 3, ... in the order of their allocation; null is 0.\n";
  if (std::any_of(system.program().regions.begin(), system.program().regions.end(),
                  [](const ir::Region &region) { return region.state.has_value(); }))
    text += "An object's state is 0 when dead, 1 on the heap, 2 for a variable, and 3 when read-only.\n";
  return text;
}

} // namespace

std::string showInvariants(const ir::Program &program, const Proof &proof) {
  if (const auto *bounded = std::get_if<BoundProof>(&proof.argument))
    return "No invariant is needed: every run ends within " + std::to_string(bounded->bound) +
           " loop rounds and calls.\n";
  if (const auto *horn = std::get_if<HornProof>(&proof.argument))
    return showDefinitions(*horn);
  return showLoops(program, std::get<InvariantProof>(proof.argument));
}

} // namespace unheap::proof
