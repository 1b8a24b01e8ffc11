#include "unheap/kernel/vc/Logic.h"

#include "unheap/ir/Printer.h"
#include "unheap/support/Error.h"

#include <llvm/ADT/StringExtras.h>

#include <set>

namespace unheap::vc {

using namespace ir;

Logic::Logic(Program &program) : Fields(program), firstProphecy_(program.variables.size()) {
  for (RegionId region : program.regions.ids())
    for (bool isIndex : {false, false, true}) {
      VarId id =
          program.variables.add({.role = Role::Ghost, .pointsTo = isIndex ? std::nullopt : std::optional(region)});
      prophecies_.push_back({program.ref(id), region, isIndex});
    }
}

std::vector<Prophecy> Logic::propheciesIn(const Expr &formula) const {
  std::set<std::size_t> positions;
  forEachVariable(formula, [&](VarId id) {
    if (isProphecy(id))
      positions.insert(indexOf(id) - firstProphecy_);
  });
  std::vector<Prophecy> result;
  result.reserve(positions.size());
  for (std::size_t position : positions)
    result.push_back(prophecies_[position]);
  return result;
}

Expr Logic::guarded(const Expr &clause) const {
  std::vector<Expr> cases{clause};
  for (const Prophecy &prophecy : propheciesIn(clause))
    if (!prophecy.isIndex)
      cases.push_back(!isAllocated(prophecy.region, prophecy.variable));
  return anyOf(cases);
}

std::optional<RegionId> Logic::regionOf(const Expr &address) const {
  if (isField(address))
    return declaration(fieldOf(address)).pointsTo;
  if (address.isVariable()) {
    for (RegionId region : program().regions.ids())
      if (address == counter(region))
        return region;
    return program().variables[address.variable()].pointsTo;
  }
  for (const Expr &operand : address.operands())
    if (std::optional<RegionId> region = operand.sort() == Sort::Int ? regionOf(operand) : std::nullopt)
      return region;
  return std::nullopt;
}

proof::Vocabulary Logic::vocabularyOf(const Scope &scope) const {
  auto fieldNamed = [this](const Expr &address, std::string_view name, const std::optional<Expr> &index) {
    std::optional<RegionId> region = regionOf(address);
    auto found = std::ranges::find_if(fields(), [&](FieldRef ref) {
      return declaration(ref).perElement == index.has_value() &&
             ((ref.region == region && declaration(ref).name == name) || nameOf(ref) == name);
    });
    return found == fields().end() ? std::nullopt : std::optional(field(*found, address, index));
  };
  return {[&scope](std::string_view name) { return scope.find(name); }, fieldNamed};
}

std::string Logic::toText(const Expr &term, const Scope &scope) const {
  return ir::toText(term, [&](const Expr &leaf, const std::vector<std::string> &operands) {
    if (leaf.isVariable())
      return scope.nameOf(leaf.variable());
    const Expr &address = leaf.operand(0);
    FieldRef ref = fieldOf(leaf);
    bool isBare = (address.isVariable() || isField(address)) && !operands[0].starts_with('&');
    return (isBare ? operands[0] : '(' + operands[0] + ')') + "->" +
           (regionOf(address) == ref.region ? declaration(ref).name : nameOf(ref)) +
           (operands.size() == 2 ? '[' + operands[1] + ']' : "");
  });
}

std::string Logic::clauseText(const Expr &clause, Scope scope) const {
  std::vector<std::string> quantifiers;
  char nextObject = 'g';
  for (const Prophecy &prophecy : propheciesIn(clause)) {
    scope.bind({prophecy.isIndex ? 'k' : nextObject++}, prophecy.variable);
    quantifiers.push_back(program().regions[prophecy.region].name + (prophecy.isIndex ? "[] " : " ") +
                          scope.nameOf(prophecy.variable.variable()));
  }
  return (quantifiers.empty() ? "" : "forall " + llvm::join(quantifiers, ", ") + ": ") + toText(clause, scope);
}

Expr Logic::parseClause(llvm::StringRef text, const Scope &scope) const {
  constexpr std::size_t mostQuantifiers = 3;
  Scope bound;
  if (llvm::StringRef rest = text.ltrim(); rest.consume_front("forall ")) {
    std::set<VarId> taken;
    for (llvm::StringRef quantifier : llvm::split(rest.split(':').first, ',')) {
      auto [type, name] = quantifier.trim().rsplit(' ');
      bool isIndex = type.consume_back("[]");
      RegionId region = regionNamed(program(), type.trim());
      Expr first = object(region, 0).variable;
      Expr variable = isIndex ? index(region).variable : object(region, taken.count(first.variable())).variable;
      if (!taken.insert(variable.variable()).second || taken.size() > mostQuantifiers)
        throw Error(ErrorKind::Usage, "'" + text.str() + "' has too many quantifiers");
      bound.bind(name.str(), variable);
    }
    text = rest.split(':').second.ltrim();
  }
  proof::Vocabulary vocabulary = vocabularyOf(scope);
  vocabulary.variable = [&](std::string_view name) { return bound.find(name) ? bound.find(name) : scope.find(name); };
  return proof::parseFormula(text, vocabulary);
}

RegionId regionNamed(const Program &program, llvm::StringRef name) {
  for (RegionId region : program.regions.ids())
    if (program.regions[region].name == name)
      return region;
  throw Error(ErrorKind::Usage, "the program has no region '" + name.str() + "'");
}

} // namespace unheap::vc
