#include "unheap/ir/Printer.h"

#include "unheap/support/Error.h"

namespace unheap::ir {
namespace {

enum class Precedence { Conditional, Or, And, Comparison, Sum, Product, Unary, Primary };

Precedence tighter(Precedence level) { return static_cast<Precedence>(static_cast<int>(level) + 1); }

class ExprPrinter {
public:
  explicit ExprPrinter(const LeafPrinter &printLeaf) : printLeaf_(printLeaf) {}

  std::string print(const Expr &expr, Precedence context = Precedence::Conditional) const {
    Phrase phrase = phraseOf(expr);
    return phrase.precedence < context ? '(' + phrase.text + ')' : std::move(phrase.text);
  }

private:
  struct Phrase {
    std::string text;
    Precedence precedence = Precedence::Primary;
  };

  Phrase phraseOf(const Expr &expr) const {
    switch (expr.op()) {
    case Op::Constant:
      if (expr.sort() == Sort::Bool)
        return {expr.isTrue() ? "true" : "false"};
      return {toString(expr.value()), expr.value() < 0 ? Precedence::Unary : Precedence::Primary};
    case Op::Variable:
    case Op::Apply:
      return {printLeaf_(expr, printOperands(expr, Precedence::Conditional))};
    case Op::Add:
      return infix(expr, " + ", Precedence::Sum);
    case Op::Sub:
      if (expr.operand(0).isConstant(0))
        return {'-' + print(expr.operand(1), Precedence::Primary), Precedence::Unary};
      return infix(expr, " - ", Precedence::Sum);
    case Op::Mul:
      return infix(expr, " * ", Precedence::Product);
    case Op::Div:
      return infix(expr, " / ", Precedence::Product);
    case Op::Rem:
      return infix(expr, " % ", Precedence::Product);
    case Op::FloorDiv:
      return call("floordiv", expr);
    case Op::Mod:
      return call("mod", expr);
    case Op::BitAnd:
      return call("and_" + toText(expr.type()), expr);
    case Op::BitOr:
      return call("or_" + toText(expr.type()), expr);
    case Op::BitXor:
      return call("xor_" + toText(expr.type()), expr);
    case Op::PowerOfTwo:
      return call("pow2", expr);
    case Op::Wrap:
      return call("wrap_" + toText(expr.type()), expr);
    case Op::Equal:
      return comparison(expr, " == ", " == ");
    case Op::Less:
      return comparison(expr, " < ", " > ");
    case Op::LessEqual:
      return comparison(expr, " <= ", " >= ");
    case Op::Not:
      return negation(expr.operand(0));
    case Op::And:
      return {join(printOperands(expr, Precedence::And), " && "), Precedence::And};
    case Op::Or:
      return disjunction(expr);
    case Op::Ite:
      return {print(expr.operand(0), Precedence::Or) + " ? " + print(expr.operand(1), Precedence::Or) + " : " +
                  print(expr.operand(2)),
              Precedence::Conditional};
    case Op::MakePointer:
      return expr == nullPointer() ? Phrase{"null"} : call("pointer", expr);
    case Op::Advance:
      return call("advance", expr);
    case Op::BlockOf:
      return call("block", expr);
    case Op::OffsetOf:
      return call("offset", expr);
    case Op::Select:
      return {print(expr.operand(0), Precedence::Primary) + '[' + print(expr.operand(1)) + ']'};
    }
    internalError("unknown operation");
  }

  Phrase infix(const Expr &expr, const char *symbol, Precedence level) const {
    return {print(expr.operand(0), level) + symbol + print(expr.operand(1), tighter(level)), level};
  }

  /// A constant reads better on the right.
  Phrase comparison(const Expr &expr, const char *symbol, const char *mirrored) const {
    std::vector<std::string> sides = printOperands(expr, Precedence::Sum);
    return {expr.operand(0).isConstant() ? sides[1] + mirrored + sides[0] : sides[0] + symbol + sides[1],
            Precedence::Comparison};
  }

  Phrase negation(const Expr &operand) const {
    switch (operand.op()) {
    case Op::Equal:
      return comparison(operand, " != ", " != ");
    case Op::Less:
      return comparison(operand, " >= ", " <= ");
    case Op::LessEqual:
      return comparison(operand, " > ", " < ");
    default:
      return {'!' + print(operand, Precedence::Unary), Precedence::Unary};
    }
  }

  Phrase disjunction(const Expr &expr) const {
    std::vector<std::string> parts;
    for (const Expr &operand : expr.operands())
      parts.push_back(print(operand, operand.op() == Op::Or ? Precedence::Or : Precedence::Comparison));
    return {join(parts, " || "), Precedence::Or};
  }

  Phrase call(const std::string &name, const Expr &expr) const {
    return {name + '(' + join(printOperands(expr, Precedence::Conditional), ", ") + ')'};
  }

  std::vector<std::string> printOperands(const Expr &expr, Precedence context) const {
    std::vector<std::string> parts;
    parts.reserve(expr.operands().size());
    for (const Expr &operand : expr.operands())
      parts.push_back(print(operand, context));
    return parts;
  }

  static std::string join(const std::vector<std::string> &parts, const char *separator) {
    std::string text;
    for (const std::string &part : parts)
      text += text.empty() ? part : separator + part;
    return text;
  }

  const LeafPrinter &printLeaf_;
};

} // namespace

std::string toText(const Expr &expr, const LeafPrinter &printLeaf) { return ExprPrinter(printLeaf).print(expr); }

std::string toText(const Program &program, const Expr &expr) {
  return toText(expr, [&](const Expr &leaf, const std::vector<std::string> &operands) {
    if (leaf.isVariable())
      return program.variables[leaf.variable()].name;
    std::string text = 'f' + std::to_string(leaf.symbol());
    for (const std::string &operand : operands)
      text += '[' + operand + ']';
    return text;
  });
}

std::string toText(Type type) {
  switch (type.sort) {
  case Sort::Bool:
    return "bool";
  case Sort::Pointer:
    return "pointer";
  case Sort::Stream:
    return "stream";
  case Sort::Int:
    break;
  }
  return type.isMachine() ? (type.isSigned ? 'i' : 'u') + std::to_string(type.bits) : "int";
}

} // namespace unheap::ir
