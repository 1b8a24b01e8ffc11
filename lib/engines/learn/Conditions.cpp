#include "Conditions.h"

#include "Grammar.h"
#include "unheap/ir/Walk.h"

#include <algorithm>

namespace unheap::learn {
namespace {

using namespace ir;

constexpr std::size_t mostReadings = 12;
constexpr unsigned deepestExpansion = 3;

class ConditionMiner {
public:
  explicit ConditionMiner(Language &language)
      : language_(language), logic_(language.logic()), program_(logic_.program()),
        meanings_(program_.variables.size()) {
    for (const Term &term : language.terms())
      if (term.expr.isVariable())
        available_.insert(term.expr.variable());
  }

  void mine() {
    forEachStatement(program_.body(), [&](const Stmt &statement) { note(statement); });
    for (const Expr &difference : differences_)
      for (const Expr &reading : readingsOf(difference, deepestExpansion))
        add(reading);
  }

private:
  void note(const Stmt &statement) {
    if (const auto *assign = statement.as<Assign>(); assign != nullptr && !assign->value.isConstant()) {
      if (program_.variables[assign->target].role != Role::Ghost)
        meanings_[assign->target].push_back(assign->value);
    } else if (const auto *read = statement.as<Read>()) {
      for (const auto &[field, target] : read->targets) {
        meanings_[target].push_back(ofAnyObject({read->place.region, field}));
        meanings_[target].push_back(logic_.field({read->place.region, field}, read->place.address, read->place.index));
      }
    } else if (const auto *write = statement.as<Write>()) {
      noteStores(write->place.region, write->values);
    } else if (const auto *allocation = statement.as<New>()) {
      noteStores(allocation->region, allocation->values);
    }
    forEachExpr(statement, [&](const Expr &expr) {
      forEachNode(expr, [&](const Expr &node) {
        bool isComparison = node.op() == Op::Equal || node.op() == Op::Less || node.op() == Op::LessEqual;
        if (isComparison && node.operand(0).sort() == Sort::Int && !isAddress(node.operand(0)) &&
            !isAddress(node.operand(1)))
          noteDifference(node.operand(0) - node.operand(1));
      });
    });
  }

  void noteStores(RegionId region, const std::vector<FieldValue> &values) {
    for (const auto &[field, value] : values) {
      if (logic_.declaration({region, field}).pointsTo || value.isConstant())
        continue;
      if (value.isVariable())
        meanings_[value.variable()].push_back(ofAnyObject({region, field}));
      noteDifference(ofAnyObject({region, field}) - value);
    }
  }

  void noteDifference(const Expr &difference) {
    if (std::ranges::find(differences_, difference) == differences_.end())
      differences_.push_back(difference);
  }

  bool isAddress(const Expr &expr) const { return expr.isVariable() && program_.variables[expr.variable()].pointsTo; }

  Expr ofAnyObject(vc::FieldRef field) const {
    return logic_.field(field, logic_.object(field.region, 0).variable,
                        logic_.declaration(field).perElement ? std::optional(logic_.index(field.region).variable)
                                                             : std::nullopt);
  }

  /// The ways to say the expression with the language's variables.
  std::vector<Expr> readingsOf(const Expr &expr, unsigned depth) const {
    std::vector<Expr> readings;
    auto addReading = [&](const Expr &reading) {
      if (readings.size() < mostReadings && std::ranges::find(readings, reading) == readings.end())
        readings.push_back(reading);
    };
    if (expr.sort() != Sort::Int || expr.op() == Op::Ite)
      return readings;
    if (expr.isConstant())
      return {expr};
    if (expr.isVariable()) {
      bool isAvailable = available_.contains(expr.variable());
      if (isAvailable)
        addReading(expr);
      for (const Expr &meaning : meanings_[expr.variable()])
        if (depth > 0 && (!isAvailable || (logic_.isField(meaning) && !isAddress(expr))))
          std::ranges::for_each(readingsOf(meaning, depth - 1), addReading);
      return readings;
    }
    bool isBinary = expr.operands().size() == 2;
    std::vector<Expr> seconds = isBinary ? readingsOf(expr.operand(1), depth) : std::vector<Expr>(1);
    for (const Expr &first : readingsOf(expr.operand(0), depth))
      for (const Expr &second : seconds)
        addReading(withOperands(expr, isBinary ? std::vector{first, second} : std::vector{first}));
    return readings;
  }

  struct Sum {
    std::map<std::size_t, std::int64_t> coefficients;
    Integer constant = 0;
  };

  void accumulate(const Expr &expr, std::int64_t factor, Sum &sum) {
    if (expr.isConstant()) {
      sum.constant += factor * expr.value();
    } else if (expr.op() == Op::Add || expr.op() == Op::Sub) {
      accumulate(expr.operand(0), factor, sum);
      accumulate(expr.operand(1), expr.op() == Op::Add ? factor : -factor, sum);
    } else if (expr.op() == Op::Mul && isSmallConstant(expr.operand(1)) && std::abs(factor) < 1000) {
      accumulate(expr.operand(0), factor * static_cast<std::int64_t>(expr.operand(1).value()), sum);
    } else if (expr.op() == Op::Wrap) {
      // Where values do not wrap, the invariant that says so is linear.
      accumulate(expr.operand(0), factor, sum);
    } else {
      sum.coefficients[language_.addTerm(expr, 2)] += factor;
    }
  }

  static bool isSmallConstant(const Expr &expr) {
    return expr.isConstant() && expr.value() > -100'000 && expr.value() < 100'000;
  }

  void add(const Expr &difference) {
    Sum sum;
    accumulate(difference, 1, sum);
    Form form;
    Cost cost = 0;
    for (auto [term, coefficient] : sum.coefficients) {
      if (coefficient != 0) {
        form.summands.push_back({term, coefficient});
        cost += language_.terms()[term].cost;
      }
    }
    if (form.summands.empty())
      return;
    for (Relation relation : {Relation::Equal, Relation::AtMost, Relation::AtLeast})
      language_.addComparison(form, relation, -sum.constant, literalCost + std::min(cost, Cost{3}) + 1);
  }

  Language &language_;
  const vc::Logic &logic_;
  const Program &program_;
  std::set<VarId> available_;
  Table<VarId, std::vector<Expr>> meanings_;
  std::vector<Expr> differences_;
};

} // namespace

void addConditions(Language &language) { ConditionMiner(language).mine(); }

} // namespace unheap::learn
