// Version 1 of the proof format numbered the loops of the whole optimised program, used that program's names, and left
// the ghosts undeclared. A mistake here only makes the checker reject the result.
#include "unheap/engines/learn/Migration.h"

#include "Ghosts.h"
#include "unheap/kernel/proof/Records.h"
#include "unheap/rewrite/optimise/Optimise.h"

#include <llvm/ADT/STLExtras.h>

namespace unheap::learn {
namespace {

using namespace ir;

struct FirstLoop {
  proof::Lines clauses, owners;
};

struct FirstProof {
  lower::LoweringOptions lowering;
  bool linkGhosts = false;
  std::vector<FirstLoop> loops;
  proof::Lines owningFields;
};

template <typename Io> void describe(Io &io, FirstLoop &loop) {
  io.member("clauses", loop.clauses);
  io.member("owners", loop.owners);
}

FirstProof readFirstProof(const proof::ForeignProof &stored) {
  FirstProof first;
  proof::RecordReader reader(stored.members);
  proof::describeLowering(reader, first.lowering);
  reader.member("link_ghosts", first.linkGhosts);
  reader.member("loops", first.loops);
  reader.member("owning_fields", first.owningFields);
  return first;
}

template <typename Value>
void claimName(std::map<std::string, Value, std::less<>> &names, std::string name, Value value) {
  while (!names.try_emplace(name, value).second)
    name += '_';
}

struct FirstNames {
  explicit FirstNames(const vc::Logic &logic) {
    const Program &program = logic.program();
    for (VarId id : program.variables.ids())
      if (!program.variables[id].name.empty())
        variables.emplace(program.variables[id].name, program.ref(id));
    for (RegionId region : program.regions.ids()) {
      std::string suffix = program.regions.size() == 1 ? "" : '_' + program.regions[region].name;
      claimName(variables, 'g' + suffix, logic.object(region, 0).variable);
      claimName(variables, 'h' + suffix, logic.object(region, 1).variable);
      claimName(variables, 'k' + suffix, logic.index(region).variable);
    }
    for (vc::FieldRef field : logic.fields()) {
      const std::string &name = logic.declaration(field).name;
      auto isNamesake = [&](vc::FieldRef other) { return logic.declaration(other).name == name; };
      bool isShared = llvm::count_if(logic.fields(), isNamesake) > 1;
      claimName(fields, isShared ? program.regions[field.region].name + '_' + name : name, field);
    }
  }

  Expr parse(const std::string &clause, const vc::Logic &logic) const {
    auto variableNamed = [&](std::string_view name) {
      return variables.contains(name) ? std::optional(variables.find(name)->second) : std::nullopt;
    };
    auto fieldNamed = [&](const Expr &address, std::string_view name, const std::optional<Expr> &index) {
      auto found = fields.find(name);
      return found != fields.end() && logic.declaration(found->second).perElement == index.has_value()
                 ? std::optional(logic.field(found->second, address, index))
                 : std::nullopt;
    };
    return proof::parseFormula(clause, {variableNamed, fieldNamed});
  }

  std::map<std::string, Expr, std::less<>> variables;
  std::map<std::string, vc::FieldRef, std::less<>> fields;
};

} // namespace

const proof::ForeignProof *firstInvariantsIn(const proof::Proof &proof) {
  const auto *foreign = std::get_if<proof::ForeignProof>(&proof.argument);
  return foreign != nullptr && foreign->kind == proof::ForeignProof::FirstInvariants ? foreign : nullptr;
}

void checkFirstFormat(const proof::ForeignProof &stored) { readFirstProof(stored); }

proof::InvariantProof migrate(const Program &program, PropertySet properties, const proof::ForeignProof &stored) {
  FirstProof first = readFirstProof(stored);
  first.lowering.properties = properties;
  vc::Outline outline(program, first.lowering, optimise::lowerAndOptimise);
  System system(outline, planGhosts(outline, {.links = first.linkGhosts, .firstNames = true}));
  if (first.loops.size() != system.cutCount())
    throw Error(ErrorKind::Usage, "it has invariants for " + std::to_string(first.loops.size()) +
                                      " loops, and the program needs " + std::to_string(system.cutCount()));
  FirstNames names(system.logic());
  std::vector<std::vector<Expr>> clauses(system.cutCount());
  vc::Ownership ownership{std::vector<std::vector<Root>>(system.cutCount())};
  for (auto [cut, loop] : llvm::enumerate(first.loops)) {
    for (const std::string &clause : loop.clauses)
      clauses[cut].push_back(names.parse(clause, system.logic()));
    llvm::copy_if(vc::rootsAt(system, cut), std::back_inserter(ownership.owners[cut]),
                  [&](const Root &root) { return llvm::is_contained(loop.owners, root.name); });
  }
  for (const auto &[name, field] : names.fields)
    if (llvm::is_contained(first.owningFields, name))
      ownership.fields.push_back(field);
  proof::InvariantProof proof = system.proofWith(clauses, ownership);
  proof.assumeNonNull = first.lowering.assumeNonNull;
  proof.assumeNoOverflow = first.lowering.assumeNoOverflow;
  return proof;
}

} // namespace unheap::learn
