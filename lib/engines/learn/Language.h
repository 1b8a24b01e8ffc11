#pragma once

#include "Valuation.h"

#include <map>
#include <unordered_map>

namespace unheap::learn {

/// A cost measures how far-fetched something is. The cheapest clause that fits the runs is the best guess.
using Cost = unsigned;

/// What an equality between numbers costs more than its negation: in a cube, it makes a clause that excludes little.
inline constexpr Cost narrownessCost = 4;

struct Term {
  ir::Expr expr;
  Cost cost = 0;
};

/// A sum of terms with coefficients, or its remainder by `modulus`.
struct Form {
  struct Summand {
    std::size_t term;
    std::int64_t coefficient;
    auto operator<=>(const Summand &) const = default;
  };
  std::vector<Summand> summands;
  std::int64_t modulus = 0;
  auto operator<=>(const Form &) const = default;

  /// `valueOf` gives the value of a term.
  template <typename ValueOf> Value evaluate(ValueOf valueOf) const {
    Integer sum = 0;
    for (const Summand &summand : summands) {
      const Value &value = valueOf(summand.term);
      if (!value)
        return std::nullopt;
      sum += summand.coefficient * *value;
    }
    return modulus == 0 ? sum : ir::applyOperation(ir::Op::Mod, {}, sum, modulus);
  }
};

enum class Relation : std::uint8_t { Equal, Unequal, AtMost, AtLeast };

/// A comparison of a form with a number. It is false where the form has no value.
struct Literal {
  std::size_t form;
  Relation relation;
  Integer bound;
  Cost cost;

  bool holdsOf(const Value &value) const {
    if (!value)
      return false;
    return relation == Relation::AtMost    ? *value <= bound
           : relation == Relation::AtLeast ? *value >= bound
                                           : (*value == bound) == (relation == Relation::Equal);
  }
};

/// Literals, by position, that are claimed never to hold together. Its negation is a clause.
using Cube = std::vector<std::size_t>;

/// What can be said at one loop head with one choice of prophecy variables.
class Language {
public:
  Language(const vc::Logic &logic, std::vector<vc::Prophecy> prophecies)
      : logic_(logic), prophecies_(std::move(prophecies)) {}

  const vc::Logic &logic() const { return logic_; }
  const std::vector<vc::Prophecy> &prophecies() const { return prophecies_; }
  bool isOfPairs() const { return prophecies_.size() == 2 && !prophecies_[1].isIndex; }
  const std::vector<Term> &terms() const { return terms_; }
  const std::vector<Form> &forms() const { return forms_; }
  /// The cheapest first, once `sortLiterals` has been called.
  const std::vector<Literal> &literals() const { return literals_; }

  std::size_t addTerm(const ir::Expr &expr, Cost cost);
  /// Adds the comparison and its negation. An equality costs `narrowness` more.
  void addComparison(Form form, Relation relation, Integer bound, Cost cost, Cost narrowness = narrownessCost);
  void sortLiterals();

  std::vector<Value> termValuesAt(const Point &point) const;
  bool holds(const Cube &cube, const std::vector<Value> &termValues) const;

  /// The position of a literal that compares a sum of terms with a number, if the language has it.
  std::optional<std::size_t> find(const std::vector<std::pair<ir::Expr, std::int64_t>> &sum, Relation relation,
                                  Integer bound, std::int64_t modulus = 0) const;
  /// The same cube in this language, if it can be said here.
  std::optional<Cube> translate(const Language &other, const Cube &cube) const;
  Cost costOf(const Cube &cube) const;
  ir::Expr clauseOf(const Cube &cube) const;

private:
  ir::Expr negationOf(const Literal &literal) const;

  const vc::Logic &logic_;
  std::vector<vc::Prophecy> prophecies_;
  std::vector<Term> terms_;
  std::vector<Form> forms_;
  std::vector<Literal> literals_;
  std::unordered_map<ir::Expr, std::size_t> termPositions_;
  std::map<Form, std::size_t> formPositions_;
  std::vector<std::vector<std::size_t>> literalsOfForm_;
};

} // namespace unheap::learn
