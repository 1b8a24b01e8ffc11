#include "unheap/kernel/separation/Path.h"

namespace unheap::separation {
namespace {

/// Each node takes a pointer's room at least, so the address space of LP64 has no room for more.
constexpr Integer mostNodes = powerOfTwo(61);

} // namespace

Expr Renaming::operator()(const Expr &term, std::uint32_t first) {
  if (term.isConstant())
    return term;
  return substitute(term, [&](ir::VarId id) -> std::optional<Expr> {
    if (indexOf(id) < first || indexOf(id) - first >= symbols.size())
      return std::nullopt;
    std::optional<Expr> &value = symbols[indexOf(id) - first];
    if (!value)
      value = path_.facts.fresh();
    return value;
  });
}

bool Renaming::assume(const Expr &formula, std::uint32_t first) {
  if (formula.op() == ir::Op::And)
    return llvm::all_of(formula.operands(), [&](const Expr &conjunct) { return assume(conjunct, first); });
  if (formula.op() == ir::Op::Equal && formula.operand(0).isVariable() && formula.operand(0).symbol() >= first) {
    Expr value = path_.facts.normalise((*this)(formula.operand(1), first));
    if (std::optional<Expr> &defined = symbols.at(formula.operand(0).symbol() - first); !defined) {
      defined = value;
      return true;
    }
  }
  Expr condition = path_.facts.normalise((*this)(formula, first));
  path_.facts.assume(condition);
  return !condition.isFalse();
}

std::vector<Expr> Renaming::allSymbols() {
  std::vector<Expr> terms;
  terms.reserve(symbols.size());
  for (std::uint32_t number = 0; number < symbols.size(); ++number)
    terms.push_back((*this)(symbol(number)));
  return terms;
}

Value Renaming::operator()(const Value &value) {
  if (value.kind == Value::Any)
    return Value::at(path_.freshAddress());
  Expr term = path_.facts.normalise((*this)(value.term));
  if (value.kind != Value::Pointer || isStatic(value.address()))
    return {value.kind, value.base, term};
  std::optional<Value> &base = addresses[value.base];
  if (!base)
    base = Value::at(path_.freshAddress());
  return base->moved(term);
}

Address Renaming::freeAddress(Address declared) { return (*this)(Value::at(declared)).address(); }

void Renaming::rename(Instance &instance) {
  for (Value &argument : instance.arguments)
    argument = (*this)(argument);
  if (!instance.refinement)
    return;
  Refinement refinement = *instance.refinement;
  auto renameAll = [&](Refinement::Nodes &nodes) {
    for (Expr &formula : llvm::make_second_range(nodes))
      formula = (*this)(formula);
  };
  if (refinement.family != 0)
    refinement.family = indexOf(path_.freshAddress()) + 1;
  renameAll(refinement.own);
  llvm::for_each(llvm::make_second_range(refinement.inner), renameAll);
  instance.refinement = std::make_shared<const Refinement>(std::move(refinement));
}

void Renaming::assumeRange(const Value &value, ir::Type type) {
  if (value.kind == Value::Number)
    path_.facts.assume(inRange(path_.world->numberType(), value.term));
  if (value.kind == Value::Integer)
    path_.facts.assume(inRange(type.sort == ir::Sort::Bool ? ir::Type::machine(1, false) : type, value.term));
}

void Renaming::rename(Variables &variables) {
  for (auto &[variable, value] : variables) {
    value = (*this)(value);
    assumeRange(value, path_.world->program.variables[variable].type);
  }
}

Block Renaming::operator()(Block block) {
  Facts &facts = path_.facts;
  block.address = freeAddress(block.address);
  block.size = facts.normalise((*this)(block.size));
  block.references = facts.normalise((*this)(block.references));
  facts.assume(lessEqual(ir::constant(0), block.references));
  for (Piece &piece : block.pieces) {
    piece.start = facts.normalise((*this)(piece.start));
    if (piece.kind != Piece::Unknown)
      piece.value = (*this)(piece.value);
    if (piece.kind == Piece::Cell)
      assumeRange(piece.value, piece.type);
    rename(piece.elements);
  }
  for (std::size_t number = 0; number < block.pieces.size(); ++number)
    facts.assume(lessEqual(block.pieces[number].start, block.endOf(number)));
  return block;
}

Structure Renaming::operator()(Structure structure) {
  rename(structure);
  structure.root = freeAddress(structure.root);
  structure.size = path_.facts.normalise((*this)(structure.size));
  path_.facts.assume(lessEqual(ir::constant(structure.hole ? 1 : 0), structure.size));
  if (path_.world->program.dataModel == ir::DataModel::LP64)
    path_.facts.assume(lessEqual(structure.size, ir::constant(mostNodes)));
  if (structure.hole) {
    structure.hole->root = (*this)(structure.hole->root);
    for (Value &argument : structure.hole->arguments)
      argument = (*this)(argument);
  }
  return structure;
}

Loan Renaming::operator()(const Loan &loan) { return {freeAddress(loan.address), loan.type}; }

Configuration Renaming::operator()(Configuration configuration) {
  auto renameAll = [&](auto &items) {
    for (auto &item : items)
      item = (*this)(std::move(item));
  };
  for (Frame &frame : configuration.frames) {
    rename(frame.variables);
    renameAll(frame.stackBlocks);
  }
  rename(configuration.globals);
  renameAll(configuration.ghosts);
  if (configuration.result.kind != Value::Any)
    configuration.result = (*this)(configuration.result);
  renameAll(configuration.blocks);
  renameAll(configuration.structures);
  renameAll(configuration.loans);
  if (configuration.pool)
    rename(*configuration.pool);
  return configuration;
}

} // namespace unheap::separation
