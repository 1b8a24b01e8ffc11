#include "unheap/kernel/proof/Formula.h"

#include "unheap/support/Error.h"

#include <llvm/ADT/StringExtras.h>

namespace unheap::proof {
namespace {

using ir::Expr;
using ir::Sort;

/// Limits the depth of the expression, and so the recursion of everything that later walks it.
constexpr unsigned deepestFormula = 2000;

class FormulaParser {
public:
  FormulaParser(std::string_view text, const Vocabulary &vocabulary)
      : text_(text), rest_(text), vocabulary_(vocabulary) {}

  Expr formula() { return atEnd(asCondition(conditional())); }
  Expr term() { return atEnd(asInteger(conditional())); }

  Assignment assignment() {
    Expr condition = accept("if (") ? asCondition(parenthesised()) : ir::boolean(true);
    Expr target = asInteger(postfix());
    expect("=");
    return {condition, target, atEnd(asInteger(conditional())), text_.str()};
  }

private:
  /// Counts the levels that one rule adds to the expression.
  class Nesting {
  public:
    explicit Nesting(FormulaParser &parser) : parser_(parser), outer_(parser.depth_) {}
    ~Nesting() { parser_.depth_ = outer_; }
    bool deepen() {
      if (++parser_.depth_ > deepestFormula)
        parser_.fail("the formula is nested too deeply");
      return true;
    }

  private:
    FormulaParser &parser_;
    unsigned outer_;
  };

  Expr conditional() {
    Nesting nesting(*this);
    nesting.deepen();
    Expr condition = disjunction();
    if (accept("==>"))
      return ir::implies(asCondition(condition), asCondition(conditional()));
    if (!accept("?"))
      return condition;
    Expr whenTrue = conditional();
    expect(":");
    Expr whenFalse = ofSort(whenTrue.sort(), conditional());
    return ir::ite(asCondition(condition), whenTrue, whenFalse);
  }

  Expr disjunction() {
    std::vector<Expr> parts{conjunction()};
    while (accept("||"))
      parts.push_back(conjunction());
    return parts.size() == 1 ? parts[0] : ir::anyOf(asConditions(parts));
  }

  Expr conjunction() {
    std::vector<Expr> parts{comparison()};
    while (accept("&&"))
      parts.push_back(comparison());
    return parts.size() == 1 ? parts[0] : ir::allOf(asConditions(parts));
  }

  /// As in ACSL, `a <= b < c` says that both comparisons hold.
  Expr comparison() {
    Expr left = sum();
    std::vector<Expr> parts;
    while (std::optional<Expr> part = relation(left))
      parts.push_back(*part);
    return parts.empty() ? left : parts.size() == 1 ? parts[0] : ir::allOf(parts);
  }

  /// Compares `operand` with the next sum, which then takes its place.
  std::optional<Expr> relation(Expr &operand) {
    const Expr left = operand;
    if (rest_.ltrim().starts_with("==>"))
      return std::nullopt;
    if (accept("=="))
      return ir::equal(left, operand = ofSort(left.sort(), sum()));
    if (accept("!="))
      return ir::notEqual(left, operand = ofSort(left.sort(), sum()));
    if (accept("<="))
      return ir::lessEqual(asInteger(left), operand = asInteger(sum()));
    if (accept(">="))
      return ir::lessEqual(operand = asInteger(sum()), asInteger(left));
    if (accept("<"))
      return ir::less(asInteger(left), operand = asInteger(sum()));
    if (accept(">"))
      return ir::less(operand = asInteger(sum()), asInteger(left));
    return std::nullopt;
  }

  Expr sum() {
    Expr left = product();
    for (Nesting nesting(*this); nesting.deepen();) {
      if (accept("+"))
        left = asInteger(left) + asInteger(product());
      else if (accept("-"))
        left = asInteger(left) - asInteger(product());
      else
        break;
    }
    return left;
  }

  Expr product() {
    Expr left = unary();
    for (Nesting nesting(*this); nesting.deepen();) {
      if (accept("*"))
        left = asInteger(left) * asInteger(unary());
      else if (accept("/"))
        left = ir::divide(asInteger(left), asInteger(unary()));
      else if (accept("%"))
        left = ir::remainder(asInteger(left), asInteger(unary()));
      else
        break;
    }
    return left;
  }

  Expr unary() {
    Nesting nesting(*this);
    if (accept("!") && nesting.deepen())
      return !asCondition(unary());
    if (accept("-") && nesting.deepen())
      return -asInteger(unary());
    return postfix();
  }

  Expr postfix() {
    Expr value = primary();
    for (Nesting nesting(*this); nesting.deepen();) {
      if (accept("->"))
        value = field(asInteger(value));
      else if (std::optional<Expr> index = subscript())
        value = ir::select(ofSort(Sort::Stream, value), *index);
      else
        break;
    }
    return value;
  }

  Expr field(const Expr &object) {
    llvm::StringRef name = word();
    std::optional<Expr> index = subscript();
    std::optional<Expr> value = vocabulary_.field ? vocabulary_.field(object, name, index) : std::nullopt;
    if (!value)
      fail("the program has no field '" + name.str() + "'");
    return *value;
  }

  std::optional<Expr> subscript() {
    if (!accept("["))
      return std::nullopt;
    Expr index = asInteger(conditional());
    expect("]");
    return index;
  }

  Expr parenthesised() {
    Expr inner = conditional();
    expect(")");
    return inner;
  }

  Expr primary() {
    if (accept("("))
      return parenthesised();
    llvm::StringRef name = word();
    if (std::optional<Integer> number = parseInteger(name))
      return ir::constant(*number);
    if (accept("("))
      return call(name);
    if (std::optional<Expr> variable = vocabulary_.variable(name))
      return *variable;
    if (name != "true" && name != "false")
      fail("the program has no variable '" + name.str() + "'");
    return ir::boolean(name == "true");
  }

  Expr call(llvm::StringRef name) {
    Expr first = asInteger(conditional());
    std::optional<Expr> second = accept(",") ? std::optional(asInteger(conditional())) : std::nullopt;
    expect(")");
    if (second && (name == "floordiv" || name == "mod"))
      return name == "mod" ? ir::modulo(first, *second) : ir::floorDivide(first, *second);
    if (!second && name == "pow2")
      return ir::twoToThe(first);

    auto [operation, typeName] = name.split('_');
    bool isSigned = typeName.consume_front("i");
    unsigned bits = 0;
    if ((isSigned || typeName.consume_front("u")) && !typeName.getAsInteger(10, bits) && bits >= 1 && bits <= 64) {
      ir::Type type = ir::Type::machine(bits, isSigned);
      if (!second && operation == "wrap")
        return ir::wrap(type, first);
      for (auto [spelling, op] : {std::pair{"and", ir::Op::BitAnd}, {"or", ir::Op::BitOr}, {"xor", ir::Op::BitXor}})
        if (second && operation == spelling)
          return ir::bitwise(op, type, ir::wrap(type, first), ir::wrap(type, *second));
    }
    fail("there is no function '" + name.str() + "' with these arguments");
  }

  /// A number, or a name such as `p`, `&queue`, `main::p'` or `old(count(node))`.
  llvm::StringRef word() {
    rest_ = rest_.ltrim();
    llvm::StringRef start = rest_;
    std::size_t open = 0;
    while (rest_.consume_front("old(") || rest_.consume_front("count("))
      ++open;
    rest_.consume_front("&");
    do
      rest_ = rest_.drop_while(
          [](char c) { return llvm::isAlnum(c) || !llvm::isASCII(c) || llvm::is_contained({'_', '$', '.', '\''}, c); });
    while (rest_.consume_front("::"));
    while (open > 0 && rest_.consume_front(")"))
      --open;
    if (rest_.size() == start.size())
      fail("expected a name or a number");
    return start.drop_back(rest_.size());
  }

  Expr atEnd(Expr result) const {
    if (!rest_.ltrim().empty())
      fail("expected the end of the formula");
    return result;
  }

  bool accept(llvm::StringRef token) {
    rest_ = rest_.ltrim();
    return rest_.consume_front(token);
  }
  void expect(const std::string &token) {
    if (!accept(token))
      fail("expected '" + token + "'");
  }

  Expr ofSort(Sort sort, Expr expr) const {
    if (expr.sort() != sort)
      fail(sort == Sort::Bool ? "expected a condition" : sort == Sort::Int ? "expected a number" : "expected an array");
    return expr;
  }
  Expr asCondition(Expr expr) const { return ofSort(Sort::Bool, std::move(expr)); }
  Expr asInteger(Expr expr) const { return ofSort(Sort::Int, std::move(expr)); }
  const std::vector<Expr> &asConditions(std::vector<Expr> &parts) const {
    for (Expr &part : parts)
      part = asCondition(part);
    return parts;
  }

  [[noreturn]] void fail(const std::string &message) const {
    throw Error(ErrorKind::Usage, message + ", at character " + std::to_string(text_.size() - rest_.size() + 1) +
                                      " of '" + text_.take_front(200).str() + "'");
  }

  llvm::StringRef text_;
  llvm::StringRef rest_;
  const Vocabulary &vocabulary_;
  unsigned depth_ = 0;
};

} // namespace

Expr parseFormula(std::string_view text, const Vocabulary &vocabulary) {
  return FormulaParser(text, vocabulary).formula();
}

Expr parseTerm(std::string_view text, const Vocabulary &vocabulary) { return FormulaParser(text, vocabulary).term(); }

Assignment parseAssignment(std::string_view text, const Vocabulary &vocabulary) {
  return FormulaParser(text, vocabulary).assignment();
}

} // namespace unheap::proof
