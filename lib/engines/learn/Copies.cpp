#include "Copies.h"

#include <llvm/ADT/STLExtras.h>

#include <unordered_map>

namespace unheap::learn {

using namespace ir;

Copies::Copies(const System &system, const Slice &slice)
    : system_(system), variables_(system.cutCount()), originals_(system.cutCount()) {
  const Program &program = system.program();
  for (const Region &region : program.regions)
    counters_.insert(region.counter);
  const std::vector<VarId> addresses = system.addressesOfVariables();
  Table<VarId, int> lifetimes(program.variables.size());
  for (const vc::Cut &cut : system.cuts())
    for (VarId id : cut.live)
      ++lifetimes[id];
  for (std::size_t cut = 0; cut < system.cutCount(); ++cut) {
    if (system.pointOf(cut).kind != Landmark::Loop) {
      originals_[cut].emplace();
      continue;
    }
    llvm::copy_if(system.liveAt(cut), std::back_inserter(variables_[cut]), [&](VarId id) {
      return program.variables[id].type.sort == Sort::Int && slice.contains(id) && !counters_.contains(id);
    });
    std::ranges::stable_sort(variables_[cut], {}, [&](VarId id) {
      return std::pair(-lifetimes[id], program.variables[id].sourceName.starts_with('$'));
    });
    llvm::copy_if(addresses, std::back_inserter(variables_[cut]),
                  [&](VarId id) { return !llvm::is_contained(variables_[cut], id); });
    llvm::append_range(variables_[cut], counters_);
  }
  for (bool changed = true; std::exchange(changed, false);)
    for (const vc::Step &step : system.steps())
      for (const vc::Visit &edge : step.edges)
        changed |= (!step.source || originals_[*step.source]) && arrive(step, edge);
}

/// Keeps of the loop's equations those that the edge makes true by their very spelling. Returns whether any changed.
bool Copies::arrive(const vc::Step &step, const vc::Visit &edge) {
  constexpr int largestValue = 64;
  const Program &program = system_.program();
  auto originalBefore = [&](VarId id) {
    return step.source && originals_[*step.source]->contains(id) ? std::optional(originals_[*step.source]->at(id))
                                                                 : std::nullopt;
  };
  const std::optional<Originals> &old = originals_[edge.cut];
  Originals fresh;
  std::unordered_map<Expr, std::vector<VarId>> firstsWith;
  for (VarId id : variables_[edge.cut]) {
    Expr value = edge.moment.values[id];
    if (hasAtMostNodes(value, largestValue))
      value = substitute(value, originalBefore);
    if (value.isConstant() && (!old || old->at(id) == value)) {
      fresh[id] = value;
      continue;
    }
    std::vector<VarId> &firsts = firstsWith[value];
    auto first = llvm::find_if(firsts, [&](VarId other) {
      return !counters_.contains(id) && program.variables[other].pointsTo == program.variables[id].pointsTo &&
             (!old || old->at(other) == old->at(id));
    });
    fresh[id] = program.ref(first != firsts.end() ? *first : firsts.emplace_back(id));
  }
  return std::exchange(originals_[edge.cut], fresh) != fresh;
}

std::vector<Expr> Copies::equationsAt(std::size_t cut) const {
  std::vector<Expr> equations;
  for (const auto &[id, original] : originals_[cut].value_or(Originals()))
    if (Expr variable = system_.program().ref(id); variable != original)
      equations.push_back(equal(variable, original));
  return equations;
}

bool Copies::isCopy(std::size_t cut, VarId id, const Kinds &kinds) const {
  if (!originals_[cut] || !originals_[cut]->contains(id))
    return false;
  auto kindOf = [&](VarId each) { return kinds.kindOf(system_.program().ref(each)); };
  return id != *llvm::find_if(variables_[cut], [&](VarId other) {
           return originals_[cut]->at(other) == originals_[cut]->at(id) && kindOf(other) == kindOf(id);
         });
}

bool Copies::isConstant(std::size_t cut, VarId id) const {
  return originals_[cut] && originals_[cut]->contains(id) && originals_[cut]->at(id).isConstant();
}

} // namespace unheap::learn
