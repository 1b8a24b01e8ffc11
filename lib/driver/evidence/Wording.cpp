#include "Wording.h"

#include "unheap/ir/Printer.h"
#include "unheap/ir/Walk.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

#include <bit>
#include <charconv>

namespace unheap::evidence {
namespace {

constexpr unsigned deepestSpelling = 6;

const ir::Shape *shapeOf(const ir::Program &program, const interp::BlockInfo &block) {
  const std::optional<ir::ShapeId> &shape = block.allocation->shape;
  return shape && program.shapes[*shape].size != 0 ? &program.shapes[*shape] : nullptr;
}

bool isFlexible(const ir::Shape &shape) {
  return llvm::any_of(shape.members, [](const ir::Shape::Member &member) { return member.count == 0; });
}

bool isArrayOf(const ir::Shape &shape, const interp::BlockInfo &block) {
  return block.size >= Integer{2} * shape.size && !isFlexible(shape);
}

std::string joinPath(const std::string &outer, const std::string &inner) {
  return outer + (outer.empty() || inner.empty() || inner.front() == '[' ? "" : ".") + inner;
}

std::string subscript(Integer index) { return "[" + toString(index) + "]"; }

std::string pathOfElement(const ir::Shape::Member &member, Integer index) {
  if (member.count == 1)
    return member.name;
  std::size_t brackets = member.name.find("[]");
  return brackets == std::string::npos ? member.name + subscript(index)
                                       : std::string(member.name).replace(brackets, 2, subscript(index));
}

/// Why a condition has the truth value `holds`: of alternatives, only the first that applies.
ir::Expr reasonFor(const ir::Expr &condition, bool holds, const interp::State &state) {
  if (condition.op() == ir::Op::Not)
    return reasonFor(condition.operand(0), !holds, state);
  if (condition.op() != ir::Op::And && condition.op() != ir::Op::Or)
    return holds ? condition : !condition;
  bool needsAll = (condition.op() == ir::Op::And) == holds;
  std::vector<ir::Expr> reasons;
  for (const ir::Expr &operand : condition.operands())
    if (needsAll || (reasons.empty() && (state.evaluate(operand).number != 0) == holds))
      reasons.push_back(reasonFor(operand, holds, state));
  return ir::allOf(reasons);
}

template <typename Floating> std::string floatingText(Floating value) {
  std::array<char, 40> digits{};
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr};
}

} // namespace

std::optional<std::string> memberPath(const ir::Program &program, const interp::BlockInfo &block, Integer offset,
                                      ir::Type type) {
  const ir::Shape *shape = shapeOf(program, block);
  if (!shape || offset < 0)
    return std::nullopt;
  bool isArray = isArrayOf(*shape, block);
  for (const ir::Shape::Member &member : shape->members) {
    Integer distance = (isArray ? offset % shape->size : offset) - member.offset;
    Integer index = member.count == 1 || member.stride == 0 ? 0 : distance / member.stride;
    if (distance >= 0 && distance == index * member.stride && (member.count == 0 || index < member.count) &&
        member.type.sort == type.sort && program.bytesOf(member.type) == program.bytesOf(type))
      return joinPath(isArray ? subscript(offset / shape->size) : "", pathOfElement(member, index));
  }
  return std::nullopt;
}

std::vector<BlockMember> membersOf(const ir::Program &program, const interp::State &state, interp::BlockId block,
                                   std::size_t limit) {
  const interp::BlockInfo &info = state.block(block);
  std::vector<BlockMember> members;
  if (const ir::Shape *shape = shapeOf(program, info)) {
    Integer elements = isArrayOf(*shape, info) ? std::min(info.size / shape->size, Integer{limit}) : 1;
    for (Integer element = 0; element < elements; ++element)
      for (const ir::Shape::Member &member : shape->members)
        for (std::uint64_t index = 0; index < limit && (member.count == 0 || index < member.count); ++index) {
          Integer offset = (element * shape->size) + member.offset + (Integer{index} * member.stride);
          if (offset + program.bytesOf(member.type) <= info.size)
            members.push_back(
                {joinPath(isArrayOf(*shape, info) ? subscript(element) : "", pathOfElement(member, index)), offset,
                 member.type});
        }
  } else {
    for (const interp::StoredPointer &stored : state.pointersIn(block))
      members.push_back({"+" + toString(stored.offset), stored.offset, ir::Type::pointer()});
  }
  llvm::sort(members, [](const BlockMember &left, const BlockMember &right) {
    return std::tie(left.offset, left.path) < std::tie(right.offset, right.path);
  });
  members.resize(std::min(members.size(), limit));
  return members;
}

std::string blockName(const interp::State &state, interp::BlockId block) {
  const ir::Allocate &allocation = *state.block(block).allocation;
  if (allocation.storage != ir::Storage::Heap)
    return allocation.name.empty() ? "unnamed" : allocation.name;
  std::size_t ordinal = 0;
  for (interp::BlockId earlier = 1; earlier <= block; ++earlier)
    ordinal += state.block(earlier).allocation->storage == ir::Storage::Heap ? 1 : 0;
  return "#" + std::to_string(ordinal);
}

std::string valueText(const interp::State &state, const interp::Value &value, ir::Type type) {
  if (!type.isPointer())
    return toString(value.number);
  if (value.block < 0)
    return "no object";
  std::string offset = value.number == 0 ? "" : (value.number > 0 ? "+" : "") + toString(value.number);
  if (value.block == 0)
    return "NULL" + offset;
  bool isOnHeap = state.block(value.block).allocation->storage == ir::Storage::Heap;
  return (isOnHeap ? "" : "&") + blockName(state, value.block) + offset;
}

std::string inputText(const ir::Program &program, const std::string &source, ir::Type type, Integer value) {
  if (type.isPointer())
    return value == 0 ? "NULL" : "a pointer to no object";
  auto isFloating = [&](const ir::InputFunction &function) { return function.name == source && function.isFloating; };
  if (!llvm::any_of(program.inputFunctions, isFloating))
    return toString(value);
  return type.bits == 32 ? floatingText(std::bit_cast<float>(static_cast<std::uint32_t>(value)))
                         : floatingText(std::bit_cast<double>(static_cast<std::uint64_t>(value)));
}

// ---- Expressions ----

void Namer::note(const ir::Stmt &statement, const interp::State &state) {
  const auto *load = statement.as<ir::Load>();
  ir::forEachTarget(statement, [&](ir::VarId target) {
    definitions_[target] = {&statement, load ? state.evaluate(load->pointer) : interp::Value{}};
  });
}

bool Namer::allocates(ir::VarId variable) const {
  const auto *allocation = wasSet(variable) ? definitions_[variable].statement->as<ir::Allocate>() : nullptr;
  return allocation && !allocation->name.empty();
}

ir::Expr Namer::expand(const ir::Expr &expr, unsigned depth) const {
  return ir::transform(expr, [&](const ir::Expr &node) {
    if (node.op() == ir::Op::Wrap)
      return node.operand(0);
    if (!node.isVariable() || program_.variables[node.variable()].role == ir::Role::User || depth >= deepestSpelling)
      return node;
    const ir::Stmt *statement = definitions_[node.variable()].statement;
    const auto *assignment = statement ? statement->as<ir::Assign>() : nullptr;
    return assignment && !assignment->value.isConstant() ? expand(assignment->value, depth + 1) : node;
  });
}

std::optional<std::string> Namer::spell(const ir::Expr &expr, const interp::State &state, unsigned depth) const {
  bool isComplete = depth < deepestSpelling;
  auto spellLeaf = [&](const ir::Expr &leaf, const std::vector<std::string> &) {
    std::optional<std::string> name = isComplete ? spellVariable(leaf.variable(), state, depth) : std::nullopt;
    isComplete = name.has_value();
    return name.value_or("");
  };
  // C has no words for these.
  ir::forEachNode(expr, [&](const ir::Expr &node) {
    isComplete &= node.op() != ir::Op::BlockOf && node.op() != ir::Op::OffsetOf && node.op() != ir::Op::Advance &&
                  (node.op() != ir::Op::MakePointer || node == ir::nullPointer());
  });
  std::string text = ir::toText(expr, spellLeaf);
  return isComplete ? std::optional(text) : std::nullopt;
}

std::optional<std::string> Namer::spellVariable(ir::VarId variable, const interp::State &state, unsigned depth) const {
  const ir::Stmt *statement = definitions_[variable].statement;
  if (allocates(variable))
    return "&" + statement->as<ir::Allocate>()->name;
  if (program_.variables[variable].role == ir::Role::User)
    return program_.variables[variable].name;
  if (!statement)
    return std::nullopt;
  if (const auto *havoc = statement->as<ir::Havoc>(); havoc && havoc->origin == ir::Origin::Input)
    return havoc->source + "()";
  if (const auto *call = statement->as<ir::Call>())
    return program_.functions[call->callee].name + (call->arguments.empty() ? "()" : "(...)");
  return statement->is<ir::Load>() ? spellLoad(variable, state, depth) : std::nullopt;
}

std::optional<std::string> Namer::spellLoad(ir::VarId target, const interp::State &state, unsigned depth) const {
  const auto &[statement, address] = definitions_[target];
  if (address.block <= 0)
    return std::nullopt;
  const interp::BlockInfo &block = state.block(address.block);
  std::optional<std::string> path = memberPath(program_, block, address.number, program_.variables[target].type);
  if (!path)
    return std::nullopt;

  ir::Expr pointer = expand(statement->as<ir::Load>()->pointer);
  ir::Expr base = pointer.op() == ir::Op::Advance ? pointer.operand(0) : pointer;
  Integer distance = pointer.op() == ir::Op::Advance ? state.evaluate(pointer.operand(1)).number : 0;
  std::optional<std::string> baseName = spell(base, state, depth + 1);
  // The path starts at the block, so it can follow only a pointer to the block's start.
  if (!baseName || baseName->starts_with('&') || distance != address.number)
    return joinPath(blockName(state, address.block), *path);
  if (path->empty())
    return "*" + *baseName;
  return (baseName->starts_with('*') ? "(" + *baseName + ")" : *baseName) + (path->starts_with('[') ? "" : "->") +
         *path;
}

std::optional<std::string> Namer::explain(const ir::Expr &condition, bool holds, const interp::State &state) const {
  ir::Expr fact = reasonFor(expand(condition), holds, state);
  std::optional<std::string> text = fact.isConstant() ? std::nullopt : spell(fact, state, 0);
  if (!text)
    return std::nullopt;
  bool showsItsValue = fact.op() == ir::Op::Equal && fact.operand(0).isVariable() &&
                       (fact.operand(1).isConstant() || fact.operand(1) == ir::nullPointer());
  std::vector<std::string> values;
  ir::forEachVariable(fact, [&](ir::VarId variable) {
    std::string name = spellVariable(variable, state, 0).value_or("");
    interp::Value value = state.value(variable);
    bool isUninitialised = (value.taint & interp::uninitialisedTaint) != 0;
    std::string entry = name + " = " + valueText(state, value, program_.variables[variable].type) +
                        (isUninitialised ? ", from uninitialised memory" : "");
    if (!name.starts_with('&') && !onlyRepeatsInputs(program_.ref(variable)) && (!showsItsValue || isUninitialised) &&
        !llvm::is_contained(values, entry))
      values.push_back(entry);
  });
  return values.empty() ? *text : *text + " (" + llvm::join(values, ", ") + ")";
}

bool Namer::onlyRepeatsInputs(const ir::Expr &condition) const {
  bool onlyInputs = true;
  ir::forEachVariable(expand(condition), [&](ir::VarId variable) {
    const ir::Stmt *statement = definitions_[variable].statement;
    onlyInputs &= program_.variables[variable].role != ir::Role::User && statement && statement->is<ir::Havoc>();
  });
  return onlyInputs;
}

interp::BlockId Namer::blockBehind(const ir::Expr &condition) const {
  interp::BlockId block = 0;
  ir::forEachVariable(expand(condition), [&](ir::VarId variable) {
    if (block <= 0)
      block = definitions_[variable].address.block;
  });
  return std::max(block, 0);
}

} // namespace unheap::evidence
