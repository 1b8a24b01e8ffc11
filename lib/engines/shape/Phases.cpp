#include "Phases.h"

namespace unheap::shape {
namespace {

/// A list that alternates has no finite description of this kind.
constexpr std::size_t mostPhases = 4;

struct Signs {
  bool mayBeZero = false, mayBeOther = false;
  bool operator==(const Signs &) const = default;
};
/// By the offset of each integer in the nodes.
using Phase = std::map<Integer, Signs>;

void addNode(Phase &phase, const Facts &facts, const Block &node, llvm::function_ref<Expr(const Expr &)> whereIt) {
  for (const Piece &cell : node.pieces) {
    if (cell.kind != Piece::Cell || cell.value.kind != Value::Integer || !cell.start.isConstant())
      continue;
    Expr isZero = equal(cell.value.term, ir::constant(0));
    phase[cell.start.value()].mayBeZero |= facts.allows(whereIt(isZero));
    phase[cell.start.value()].mayBeOther |= facts.allows(whereIt(!isZero));
  }
}

Phase phaseAt(Path &path, Address address) {
  Phase phase;
  if (const Block *block = path.blockAt(address))
    addNode(phase, path.facts, *block, std::identity());
  if (const Structure *structure = path.structureAt(address)) {
    for (const auto &[id, formula] : structure->refinement->own) {
      const Case &form = path.world->definitions.cases[id];
      Renaming node(path, 0, form.symbols);
      addNode(phase, path.facts, form.block, [&](const Expr &condition) {
        return path.facts.normalise(node(formula, firstNodeSymbol) && node(condition));
      });
    }
  }
  return phase;
}

bool differ(const Phase &first, const Phase &second) {
  return llvm::any_of(first, [&](const auto &entry) {
    const auto &[offset, signs] = entry;
    auto other = second.find(offset);
    return signs.mayBeZero != signs.mayBeOther && other != second.end() &&
           other->second == Signs{signs.mayBeOther, signs.mayBeZero};
  });
}

} // namespace

llvm::hash_code hashOfPhase(Path &path, Address address) {
  llvm::hash_code code(0);
  for (const auto &[offset, signs] : phaseAt(path, address))
    code = llvm::hash_combine(code, signs.mayBeZero, signs.mayBeOther);
  return code;
}

Addresses startsOfPhases(Path &path, const Graph &graph, const Grammar &grammar) {
  Addresses starts;
  auto noteLink = [&](Address from, const Value &to) {
    if (to.kind == Value::Pointer && graph.kindAt(to.address()) &&
        differ(phaseAt(path, from), phaseAt(path, to.address())))
      starts.insert(to.address());
  };
  for (const Graph::Edge &edge : graph.edges())
    if (grammar.linkOf(edge.field) == Link::Next)
      noteLink(edge.from->address, edge.cell->value);
  for (const Structure &structure : path.structures)
    if (structure.hole)
      noteLink(structure.root, structure.hole->root);
  return starts.size() < mostPhases ? starts : Addresses();
}

} // namespace unheap::shape
