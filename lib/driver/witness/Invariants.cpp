// What a proof says of each loop, as far as C can say it.
#include "Path.h"

#include "unheap/ir/Printer.h"
#include "unheap/ir/Walk.h"
#include "unheap/kernel/vc/System.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

namespace unheap::witness {
namespace {

/// Spells clauses about the integer variables of one loop's own function.
class ClauseSpeller {
public:
  ClauseSpeller(const ir::Program &source, const vc::System &system, std::size_t cut)
      : source_(source), system_(system), cut_(cut), scope_(system.scopeAt(cut)) {}

  /// A clause computes without limits, so a sum is spelt in `long long`, and only if it must fit.
  std::optional<std::string> spell(const std::string &clause) const {
    constexpr unsigned narrowBits = 32;
    const ir::Expr formula = system_.logic().parseClause(clause, scope_);
    bool isInC = true, computes = false, isWide = false, isUnsigned = false;
    forEachNode(formula, [&](const ir::Expr &node) {
      using enum ir::Op;
      const bool isScaled =
          node.op() == Mul && llvm::any_of(node.operands(), [](const ir::Expr &factor) {
            return factor.isConstant() && ir::Type::machine(16, true).wrap(factor.value()) == factor.value();
          });
      computes |= node.op() == Add || node.op() == Sub || isScaled;
      if (node.isVariable()) {
        isInC &= isVisible(node.variable());
        isWide |= node.type().bits > narrowBits;
        isUnsigned |= !node.type().isSigned;
      } else if (node.isConstant()) {
        isWide |= ir::Type::machine(narrowBits + 1, true).wrap(node.value()) != node.value();
      } else {
        isInC &= isScaled || llvm::is_contained({Add, Sub, Equal, Less, LessEqual, Not, And, Or}, node.op());
      }
    });
    if (!isInC || formula.isConstant() || (isWide && (computes || isUnsigned)))
      return std::nullopt;
    return ir::toText(formula, [&](const ir::Expr &leaf, const std::vector<std::string> &) {
      return (computes || isUnsigned ? "(long long)" : "") + scope_.nameOf(leaf.variable());
    });
  }

private:
  bool isVisible(ir::VarId id) const {
    const ir::Variable &lowered = system_.program().variables[id];
    return llvm::is_contained(system_.cuts()[cut_].live, id) &&
           llvm::any_of(source_.variables, [&](const ir::Variable &own) {
             return own.role == ir::Role::User && own.type.isMachine() && own.name == scope_.nameOf(id) &&
                    own.location.file == system_.pointOf(cut_).location.file &&
                    own.location.line <= system_.pointOf(cut_).location.line &&
                    own.location.line == lowered.location.line && own.location.column == lowered.location.column;
           });
  }

  const ir::Program &source_;
  const vc::System &system_;
  std::size_t cut_;
  vc::Scope scope_;
};

/// For each loop, what holds in each inlined copy of it.
std::map<ir::Location, std::set<std::string>> alternativesOf(const ir::Program &program, const proof::Proof &proof) {
  std::map<ir::Location, std::set<std::string>> alternatives;
  const auto *invariants = std::get_if<proof::InvariantProof>(&proof.argument);
  if (invariants == nullptr)
    return alternatives;
  const vc::System system({program, vc::loweringFor(*invariants, proof.properties)}, *invariants);
  const vc::LoopEntries loops = vc::matchLoops(system.outline(), *invariants);
  for (const vc::PointId id : system.outline().points.ids()) {
    const vc::Point &point = system.outline().points[id];
    std::vector<std::string> clauses;
    if (const std::optional<std::size_t> cut = system.cutAt(id); cut && loops[id] != nullptr)
      for (const std::string &clause : loops[id]->clauses)
        if (const std::optional<std::string> text = ClauseSpeller(program, system, *cut).spell(clause))
          clauses.push_back("(" + *text + ")");
    if (point.kind == ir::Landmark::Loop)
      alternatives[{point.location.file, point.location.line, point.location.column}].insert(
          clauses.empty() ? "1" : llvm::join(clauses, " && "));
  }
  return alternatives;
}

} // namespace

std::vector<LoopInvariant> loopInvariantsOf(const ir::Program &program, const proof::Proof &proof) {
  std::map<ir::Location, std::set<std::string>> alternatives = alternativesOf(program, proof);
  std::vector<LoopInvariant> invariants;
  for (const ir::Function &function : program.functions)
    forEachStatement(function.body, [&](const ir::Stmt &statement) {
      if (!statement.is<ir::Loop>() || statement.location.line == 0)
        return;
      const std::set<std::string> &texts = alternatives[statement.location];
      invariants.push_back(
          {statement.location, function.name, texts.empty() || texts.contains("1") ? "1" : llvm::join(texts, " || ")});
    });
  return invariants;
}

} // namespace unheap::witness
