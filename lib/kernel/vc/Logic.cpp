#include "unheap/kernel/vc/Logic.h"

#include "Names.h"
#include "unheap/ir/Printer.h"

#include <set>

namespace unheap::vc {

using namespace ir;

Logic::Logic(Program &program) : program_(program), firstProphecy_(program.variables.size()) {
  for (RegionId region : program.regions.ids()) {
    std::string suffix = program.regions.size() == 1 ? "" : '_' + program.regions[region].name;
    for (const char *name : {"g", "h"})
      prophecies_.push_back({program.ref(addGhostVariable(program, name + suffix, region)), region});
    prophecies_.push_back({program.ref(addGhostVariable(program, 'k' + suffix)), region, true});

    firstSymbol_.add(fieldCount());
    for (FieldId field : program.regions[region].fields.ids())
      fields_.push_back({region, field});
  }
  for (VarId id : program.variables.ids())
    variablesByName_.emplace(program.variables[id].name, id);
  nameFields();
}

void Logic::nameFields() {
  std::multiset<std::string> ownNames;
  for (FieldRef ref : fields_)
    ownNames.insert(declaration(ref).name);
  std::set<std::string> taken;
  for (FieldRef ref : fields_) {
    std::string name = declaration(ref).name;
    if (ownNames.count(name) > 1)
      name = program_.regions[ref.region].name + '_' + name;
    while (!taken.insert(name).second)
      name += '_';
    fieldNames_.push_back(name);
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

Expr Logic::isAllocated(RegionId region, const Expr &address) const {
  return less(constant(0), address) && lessEqual(address, counter(region));
}

Expr Logic::guarded(const Expr &clause) const {
  std::vector<Expr> cases{clause};
  for (const Prophecy &prophecy : propheciesIn(clause))
    if (!prophecy.isIndex)
      cases.push_back(!isAllocated(prophecy.region, prophecy.variable));
  return anyOf(cases);
}

Expr Logic::field(FieldRef ref, const Expr &address, const std::optional<Expr> &index) const {
  return application(symbolOf(ref), index ? std::vector{address, *index} : std::vector{address});
}

std::string Logic::toText(const Expr &formula) const {
  return ir::toText(formula, [&](const Expr &leaf, const std::vector<std::string> &operands) {
    if (leaf.isVariable())
      return program_.variables[leaf.variable()].name;
    bool isSimple = leaf.operand(0).isVariable() || isField(leaf.operand(0));
    return (isSimple ? operands[0] : '(' + operands[0] + ')') + "->" + nameOf(fieldOf(leaf)) +
           (operands.size() == 2 ? '[' + operands[1] + ']' : "");
  });
}

std::optional<Expr> Logic::variableNamed(std::string_view name) const {
  auto found = variablesByName_.find(name);
  return found == variablesByName_.end() ? std::nullopt : std::optional(program_.ref(found->second));
}

std::optional<Expr> Logic::fieldNamed(const Expr &address, std::string_view name,
                                      const std::optional<Expr> &index) const {
  for (FieldRef ref : fields_)
    if (nameOf(ref) == name && declaration(ref).perElement == index.has_value())
      return field(ref, address, index);
  return std::nullopt;
}

} // namespace unheap::vc
