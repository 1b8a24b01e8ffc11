#include "Spelling.h"

#include "LargeConstants.h"
#include "unheap/ir/Expand.h"
#include "unheap/ir/Walk.h"
#include "unheap/rewrite/encode/Code.h"

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/SmallVector.h>

#include <algorithm>

namespace unheap::emit {
using namespace ir;
using encode::Code;

namespace {

using Bounds = std::optional<Interval>;

bool isNonNegative(Bounds bounds) { return bounds && bounds->low >= 0; }

/// Spells the expressions of one statement. What it must compute first goes to `code`, which is harmless even where
/// the expression would not be evaluated, because all of it is total.
class ExprSpeller {
public:
  ExprSpeller(encode::Declarations &declarations, Code &code, Target target)
      : declarations_(declarations), code_(code), target_(target) {}

  Expr spell(const Expr &expr) { return spellSized(expr).expr; }

private:
  struct Sized {
    Expr expr;
    std::size_t size = 1;
  };

  Sized spellSized(const Expr &expr) {
    if (expr.isVariable() && expr.sort() == Sort::Bool)
      return {toCondition(declarations_.program().ref(expr.variable()))};
    if (expr.operands().empty())
      return {expr};
    if (auto found = spelt_.find(expr.identity()); found != spelt_.end())
      return found->second;
    Sized result;
    llvm::SmallVector<Expr, 4> operands;
    for (const Expr &operand : expr.operands()) {
      Sized part = spellSized(operand);
      operands.push_back(std::move(part.expr));
      result.size += part.size;
    }
    result.expr = spellOperation(expr, operands);
    // Shared operands would otherwise be printed an exponential number of times.
    if (result.size > sizeLimit)
      result = {named(result.expr)};
    return spelt_[expr.identity()] = result;
  }

  Expr spellOperation(const Expr &original, llvm::ArrayRef<Expr> operands) {
    switch (original.op()) {
    case Op::Div:
    case Op::Rem:
    case Op::FloorDiv:
    case Op::Mod:
      return division(original.op(), operands[0], nonZero(operands[1]), boundsOf(original.operand(0)));
    case Op::Wrap:
      return wrapped(original.type(), operands[0], boundsOf(original.operand(0)));
    case Op::BitAnd:
    case Op::BitOr:
    case Op::BitXor:
      return bitOperation(original, named(operands[0]), named(operands[1]));
    case Op::PowerOfTwo:
      return power(operands[0]);
    case Op::Equal:
      if (operands[0].sort() == Sort::Bool)
        return equal(toInteger(operands[0]), toInteger(operands[1]));
      break;
    case Op::Ite:
      if (original.sort() == Sort::Bool)
        return (operands[0] && operands[1]) || (!operands[0] && operands[2]);
      break;
    default:
      break;
    }
    bool isSame = std::ranges::equal(operands, original.operands(), {}, &Expr::identity, &Expr::identity);
    return isSame ? original : withOperands(original, operands);
  }

  /// A constant, a variable, or a test of one, with this value.
  Expr named(const Expr &value) {
    if (value.operands().empty())
      return value;
    bool isCondition = value.sort() == Sort::Bool;
    Expr temporary = copyOf(isCondition ? toInteger(value) : value, "value");
    return isCondition ? toCondition(temporary) : temporary;
  }

  Expr copyOf(const Expr &value, const std::string &name) {
    Expr temporary = declarations_.temporary(name);
    code_.assign(temporary, value);
    return temporary;
  }

  /// TriCera drops a run that divides by 0, even when the program does not use the result.
  Expr nonZero(const Expr &divisor) {
    Expr value = named(divisor);
    return named(ite(equal(value, constant(0)), constant(1), value));
  }

  /// SeaHorn rounds the wrong way when the dividend is negative. So such a dividend is mirrored, and shifted by the
  /// divisor: its optimiser would cancel a plain `-(-a / b)`.
  Expr division(Op op, const Expr &dividend, const Expr &b, Bounds bounds) {
    bool isQuotient = op == Op::Div || op == Op::FloorDiv, truncates = op == Op::Div || op == Op::Rem;
    auto direct = [&](const Expr &a) { return isQuotient ? divide(a, b) : remainder(a, b); };
    if (isNonNegative(bounds) || (truncates && target_ != Target::SeaHorn))
      return direct(dividend);
    Expr a = named(dividend), one = constant(1), whenNegative;
    if (truncates) {
      Expr isPositive = less(constant(0), b), mirrored = direct(ite(isPositive, b, -b) - a);
      whenNegative = isQuotient ? ite(isPositive, one, -one) - mirrored : -mirrored;
    } else {
      Expr mirrored = direct(b - one - a);
      whenNegative = isQuotient ? -mirrored : b - one - mirrored;
    }
    return ite(lessEqual(constant(0), a), direct(a), whenNegative);
  }

  Expr wrapped(Type type, const Expr &operand, Bounds bounds) {
    if (target_ == Target::SeaHorn && type.max() > largestSeaHornConstant)
      return withoutWrapping(type, named(operand));
    if (wrapsAtMostOnce(type, bounds))
      return expandWrap(type, named(operand), bounds);
    Bounds shifted = bounds ? Bounds({bounds->low - type.min(), bounds->high - type.min()}) : std::nullopt;
    return division(Op::Mod, operand - constant(type.min()), constant(powerOfTwo(type.bits)), shifted) +
           constant(type.min());
  }

  /// The period is no constant to SeaHorn, which instead has to prove that the value needs no wrapping.
  Expr withoutWrapping(Type type, const Expr &value) {
    Expr lowest = constant(type.isSigned ? -largestSeaHornConstant : 0);
    code_.when(less(value, lowest) || less(constant(largestSeaHornConstant), value),
               [&] { code_.add(GiveUp{"wrap-around at 64 bits, which SeaHorn cannot express"}); });
    return value;
  }

  Expr bitOperation(const Expr &original, const Expr &a, const Expr &b) {
    auto modulo = [&](const Expr &value, const Expr &divisor) {
      return division(Op::Mod, value, divisor, boundsOf(original.operand(0)));
    };
    return expandBitwise(original.op(), a, b,
                         b.isConstant() ? expandMask(original.type(), a, b.value(), modulo) : commonBits(a, b));
  }

  /// Bit by bit, until one operand has run out, or both have only their sign bits left.
  Expr commonBits(const Expr &left, const Expr &right) {
    Expr zero = constant(0), a = copyOf(left, "left_bits"), b = copyOf(right, "right_bits");
    Expr weight = copyOf(constant(1), "weight"), sum = copyOf(zero, "common_bits");
    Expr onlySigns = equal(a, constant(-1)) && equal(b, constant(-1));
    auto isOdd = [&](const Expr &value) { return toCondition(division(Op::Mod, value, constant(2), {})); };
    code_.loopWhile(allOf({notEqual(a, zero), notEqual(b, zero), !onlySigns}), [&] {
      code_.when(isOdd(a) && isOdd(b), [&] { code_.assign(sum, sum + weight); });
      code_.assign(weight, weight + weight);
      for (const Expr &operand : {a, b})
        code_.assign(operand, division(Op::FloorDiv, operand, constant(2), {}));
    });
    code_.when(onlySigns, [&] { code_.assign(sum, sum - weight); });
    return sum;
  }

  Expr power(const Expr &exponent) {
    Expr left = copyOf(exponent, "doublings"), result = copyOf(constant(1), "power");
    code_.loopWhile(less(constant(0), left) && lessEqual(left, constant(64)), [&] {
      code_.assign(result, result + result);
      code_.assign(left, left - constant(1));
    });
    return result;
  }

  static constexpr std::size_t sizeLimit = 40;
  encode::Declarations &declarations_;
  Code &code_;
  Target target_;
  llvm::SmallDenseMap<const void *, Sized, 8> spelt_;
};

/// Conditions become integers of one bit.
void retypeConditions(Program &program) {
  auto retype = [](Type &type) { type = type.sort == Sort::Bool ? Type::machine(1, false) : type; };
  for (Variable &declared : program.variables)
    retype(declared.type);
  for (Predicate &predicate : program.predicates)
    for (Predicate::Parameter &parameter : predicate.parameters)
      retype(parameter.type);
  for (Region &region : program.regions)
    for (Field &field : region.fields)
      retype(field.type);
}

void assumeRange(Code &code, const Expr &value, Target target) {
  Type type = value.type();
  if (!type.isMachine() || target == Target::Normalized)
    return;
  if (target != Target::SeaHorn || type.max() <= largestSeaHornConstant)
    code.assume(inRange(type, value));
  else if (!type.isSigned)
    code.assume(lessEqual(constant(0), value));
}

} // namespace

void spellOutArithmetic(Program &program, Target target) {
  retypeConditions(program);
  encode::Declarations declarations(program);
  encode::replaceStatements(program.body(), [&](Stmt &statement, Block &out) {
    Code code(out, statement.location);
    ExprSpeller speller(declarations, code, target);
    bool takesCondition = statement.is<If>() || statement.is<Assume>() || statement.is<Assert>();
    llvm::SmallVector<Expr, 4> originals; // The speller knows nodes by their address, so they must outlive it.
    forEachMutableExpr(statement, [&](Expr &expr) {
      if (expr.operands().empty() && expr.sort() != Sort::Bool)
        return;
      expr = speller.spell(originals.emplace_back(expr));
      if (expr.sort() == Sort::Bool && !takesCondition)
        expr = toInteger(expr);
    });
    const auto *havoc = out.emplace_back(std::move(statement)).as<Havoc>();
    if (havoc != nullptr)
      assumeRange(code, program.ref(havoc->target), target);
  });
  if (target == Target::SeaHorn)
    splitLargeConstants(program);
}

} // namespace unheap::emit
