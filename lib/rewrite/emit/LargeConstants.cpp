#include "LargeConstants.h"

#include "Spelling.h"
#include "unheap/ir/Walk.h"
#include "unheap/rewrite/encode/Code.h"

namespace unheap::emit {
using namespace ir;

namespace {

class ConstantSplitter {
public:
  ConstantSplitter(encode::Declarations &declarations, encode::Code &code) : declarations_(declarations), code_(code) {}

  Expr split(const Expr &expr) {
    if (isLarge(expr))
      return times(constant(1), expr.value());
    if (expr.op() == Op::Mul && isLarge(expr.operand(1)))
      return times(split(expr.operand(0)), expr.operand(1).value());
    if ((expr.op() == Op::Div || expr.op() == Op::Rem) && isLarge(expr.operand(1)) &&
        expr.operand(1).value() % base == 0)
      return division(expr.op(), held(split(expr.operand(0))), expr.operand(1).value());
    std::vector<Expr> operands;
    for (const Expr &operand : expr.operands())
      operands.push_back(split(operand));
    return std::ranges::equal(operands, expr.operands()) ? expr : withOperands(expr, operands);
  }

private:
  static constexpr Integer base = powerOfTwo(32);

  static bool isLarge(const Expr &expr) {
    return expr.isConstant() && (expr.value() > largestSeaHornConstant || expr.value() < -largestSeaHornConstant);
  }

  /// In a variable, or folding would put the constant together again.
  Expr held(const Expr &value) {
    Expr temporary = declarations_.temporary("large");
    code_.assign(temporary, value);
    return temporary;
  }

  Expr times(const Expr &value, Integer factor) {
    return held(split(value * constant(factor / base))) * constant(base) + value * constant(factor % base);
  }

  Expr division(Op op, const Expr &dividend, Integer divisor) {
    Expr quotient = held(split(divide(divide(dividend, constant(base)), constant(divisor / base))));
    return op == Op::Div ? quotient : dividend - times(quotient, divisor);
  }

  encode::Declarations &declarations_;
  encode::Code &code_;
};

} // namespace

void splitLargeConstants(Program &program) {
  encode::Declarations declarations(program);
  encode::replaceStatements(program.body(), [&](Stmt &statement, Block &out) {
    encode::Code code(out, statement.location);
    forEachMutableExpr(statement, [&](Expr &expr) { expr = ConstantSplitter(declarations, code).split(expr); });
    out.push_back(std::move(statement));
  });
}

} // namespace unheap::emit
