#include "SpacerFormula.h"

#include <numeric>

namespace unheap::horn {
namespace {

[[noreturn]] void cannotRead(const std::string &what) { throw z3::exception(("its invariant needs " + what).c_str()); }

ir::Expr positiveDivisor(const ir::Expr &divisor) {
  if (!divisor.isConstant() || divisor.value() <= 0)
    cannotRead("a division by a variable");
  return divisor;
}

ir::Expr readApplication(const z3::func_decl &function, const std::vector<ir::Expr> &operands) {
  auto fold = [&](auto combine) { return std::accumulate(operands.begin() + 1, operands.end(), operands[0], combine); };
  switch (function.decl_kind()) {
  case Z3_OP_AND:
    return ir::allOf(operands);
  case Z3_OP_OR:
    return ir::anyOf(operands);
  case Z3_OP_NOT:
    return !operands[0];
  case Z3_OP_IMPLIES:
    return ir::implies(operands[0], operands[1]);
  case Z3_OP_ITE:
    return ir::ite(operands[0], operands[1], operands[2]);
  case Z3_OP_EQ:
  case Z3_OP_IFF:
    return ir::equal(operands[0], operands[1]);
  case Z3_OP_XOR:
    return fold(ir::notEqual);
  case Z3_OP_LE:
    return ir::lessEqual(operands[0], operands[1]);
  case Z3_OP_GE:
    return ir::lessEqual(operands[1], operands[0]);
  case Z3_OP_LT:
    return ir::less(operands[0], operands[1]);
  case Z3_OP_GT:
    return ir::less(operands[1], operands[0]);
  case Z3_OP_ADD:
    return fold(std::plus<>());
  case Z3_OP_SUB:
    return fold(std::minus<>());
  case Z3_OP_MUL:
    return fold(std::multiplies<>());
  case Z3_OP_UMINUS:
    return -operands[0];
  case Z3_OP_IDIV:
    return ir::floorDivide(operands[0], positiveDivisor(operands[1]));
  case Z3_OP_MOD:
    return ir::modulo(operands[0], positiveDivisor(operands[1]));
  case Z3_OP_SELECT:
    return ir::select(operands[0], operands[1]);
  default:
    cannotRead("the operation " + function.name().str());
  }
}

} // namespace

std::optional<Integer> integerIn(const z3::expr &term) {
  if (term.is_true() || term.is_false())
    return term.is_true() ? 1 : 0;
  std::string digits;
  return term.is_numeral(digits) ? parseInteger(digits) : std::nullopt;
}

ir::Expr readFormula(const z3::expr &term, llvm::DenseMap<unsigned, ir::Expr> &leaves) {
  if (auto known = leaves.find(term.id()); known != leaves.end())
    return known->second;
  if (!term.is_app())
    cannotRead("a quantifier");
  if (std::optional<Integer> value = integerIn(term))
    return term.is_bool() ? ir::boolean(*value != 0) : ir::constant(*value);
  std::vector<ir::Expr> operands;
  operands.reserve(term.num_args());
  for (unsigned index = 0; index < term.num_args(); ++index)
    operands.push_back(readFormula(term.arg(index), leaves));
  ir::Expr result = readApplication(term.decl(), operands);
  leaves[term.id()] = result;
  return result;
}

} // namespace unheap::horn
