#include "UnsetAddresses.h"

#include <set>
#include <span>

namespace unheap::lower {
namespace {

/// Whether the straight-line code at the start of `rest` writes the field of the new object, before it reads that
/// field.
bool isWrittenAtOnce(const Program &program, const New &creation, FieldId field, std::span<const Stmt> rest) {
  for (const Stmt &statement : rest) {
    if (const auto *write = statement.as<Write>()) {
      if (write->place == Place{creation.region, program.ref(creation.target), std::nullopt} &&
          findValue(write->values, field) != nullptr)
        return true;
      continue;
    }
    const auto *read = statement.as<Read>();
    bool goesOn = read != nullptr
                      ? read->place.region != creation.region ||
                            std::ranges::find(read->targets, field, &FieldTarget::field) == read->targets.end()
                      : statement.is<Assign>() || statement.is<Havoc>() || statement.is<Assert>() ||
                            statement.is<Assume>() || statement.is<New>();
    forEachTarget(statement, [&](VarId id) { goesOn &= id != creation.target; });
    if (!goesOn)
      break;
  }
  return false;
}

/// Adds the regions whose addresses a field holds that may stay unset.
void addUnsetTargets(const Program &program, const Block &block, std::set<RegionId> &regions) {
  for (std::size_t index = 0; index < block.size(); ++index) {
    if (const auto *branch = block[index].as<If>()) {
      addUnsetTargets(program, branch->whenTrue, regions);
      addUnsetTargets(program, branch->whenFalse, regions);
    } else if (const auto *loop = block[index].as<Loop>()) {
      addUnsetTargets(program, loop->body, regions);
    } else if (const auto *creation = block[index].as<New>()) {
      const auto &fields = program.regions[creation->region].fields;
      for (FieldId id : fields.ids())
        if (fields[id].pointsTo && findValue(creation->values, id) == nullptr &&
            !isWrittenAtOnce(program, *creation, id, std::span(block).subspan(index + 1)))
          regions.insert(*fields[id].pointsTo);
    }
  }
}

} // namespace

bool mayCompareUnsetAddress(const Program &program) {
  std::set<RegionId> regions;
  addUnsetTargets(program, program.body(), regions);
  if (regions.empty())
    return false;
  auto mayBeUnset = [&](const Expr &operand) {
    std::optional<RegionId> region =
        operand.isVariable() ? program.variables[operand.variable()].pointsTo : std::nullopt;
    return region && regions.contains(*region);
  };
  bool found = false;
  auto inspect = [&](const Expr &node) {
    found |=
        node.op() == Op::Equal && !node.operand(1).isConstant() && std::ranges::any_of(node.operands(), mayBeUnset);
  };
  forEachStatement(program.body(), [&](const Stmt &statement) {
    forEachExpr(statement, [&](const Expr &expr) { forEachNode(expr, inspect); });
  });
  return found;
}

} // namespace unheap::lower
