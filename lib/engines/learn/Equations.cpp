#include "Equations.h"

#include "Grammar.h"
#include "unheap/engines/Modulo.h"

#include <algorithm>
#include <numeric>

namespace unheap::learn {
namespace {

/// Elimination is modulo a prime, so that numbers cannot grow. A coincidence only costs a useless literal.
using Residue = engine::Modulo<2'147'483'647>;
constexpr std::int64_t prime = Residue::prime;
constexpr std::size_t rowsConsulted = 400;
constexpr std::size_t mostGuards = 120;
constexpr std::size_t mostColumns = 28;
constexpr std::size_t mostSummands = 5;
/// How many more rows than unknowns make an equation believable.
constexpr std::size_t spareRows = 24;
constexpr std::int64_t largestCoefficient = 128;
constexpr std::int64_t largestScale = 8;

using Residues = std::vector<std::int64_t>;

/// Takes columns one at a time, and says which of them are combinations of the earlier ones.
class Eliminator {
public:
  Eliminator(std::size_t rows, std::size_t columns) : rows_(rows), columns_(columns) {}

  /// The coefficients, one for each column, of a sum that is 0 and includes this one once.
  std::optional<Residues> add(Residues column) {
    column.resize(rows_ + columns_);
    column[rows_ + added_++] = 1;
    for (const auto &[pivot, basis] : basis_)
      if (std::int64_t factor = prime - column[pivot]; factor != prime)
        for (std::size_t index = 0; index < rows_ + added_; ++index)
          column[index] = (column[index] + factor * basis[index]) % prime;
    std::size_t pivot = std::ranges::find_if(column, std::identity()) - column.begin();
    if (pivot >= rows_)
      return Residues(column.begin() + static_cast<std::ptrdiff_t>(rows_), column.end());
    std::int64_t inverse = Residue::inverseOf(column[pivot]);
    for (std::int64_t &entry : column)
      entry = entry * inverse % prime;
    basis_.emplace_back(pivot, std::move(column));
    return std::nullopt;
  }

private:
  std::size_t rows_;
  std::size_t columns_;
  std::size_t added_ = 0;
  std::vector<std::pair<std::size_t, Residues>> basis_;
};

class EquationMiner {
public:
  EquationMiner(Language &language, const Examples &examples, llvm::function_ref<bool(const ir::Expr &)> isNumber)
      : language_(language) {
    // A stride coprime to the size visits the rows in a scattered order.
    std::size_t stride = examples.size() * 5 / 8 + 1;
    while (std::gcd(stride, examples.size()) > 1)
      ++stride;
    for (std::size_t count = 0; count < std::min(rowsConsulted, examples.size()); ++count)
      rows_.push_back(examples.termValuesAt(count * stride % examples.size()));

    const std::vector<Term> &terms = language.terms();
    for (std::size_t term = 0; term < terms.size(); ++term)
      if (isNumber(terms[term].expr) && (terms[term].cost <= 2 || terms[term].expr.isVariable()))
        columns_.push_back(term);
    // An equation gives its last term in the earlier ones: fields in variables, and the past in the present.
    std::ranges::stable_sort(
        columns_, {}, [&](std::size_t term) { return std::pair(!terms[term].expr.isVariable(), terms[term].cost); });
    columns_.resize(std::min(columns_.size(), mostColumns));
  }

  void mine() {
    std::vector<std::size_t> all(rows_.size());
    std::iota(all.begin(), all.end(), 0);
    language_.sortLiterals();
    std::set<std::vector<std::size_t>> subsets{all};
    for (std::size_t literal = 0; literal < language_.literals().size() && subsets.size() < mostGuards; ++literal) {
      if (language_.literals()[literal].cost > literalCost + 3)
        break;
      std::vector<std::size_t> subset;
      std::ranges::copy_if(all, std::back_inserter(subset),
                           [&, guard = Cube{literal}](std::size_t row) { return language_.holds(guard, rows_[row]); });
      if (subset.size() > spareRows)
        subsets.insert(std::move(subset));
    }
    for (const std::vector<std::size_t> &subset : subsets)
      mineAmong(subset);
  }

private:
  void mineAmong(std::vector<std::size_t> subset) {
    std::vector<std::size_t> terms;
    std::ranges::copy_if(columns_, std::back_inserter(terms), [&](std::size_t term) {
      return std::ranges::all_of(subset, [&](std::size_t row) { return rows_[row][term].has_value(); });
    });
    if (subset.size() < terms.size() + spareRows)
      return;
    subset.resize(std::min(subset.size(), terms.size() + 2 * spareRows));

    Eliminator eliminator(subset.size(), terms.size() + 1);
    eliminator.add(Residues(subset.size(), 1));
    for (std::size_t term : terms) {
      Residues column;
      for (std::size_t row : subset)
        column.push_back(Residue::residueOf(*rows_[row][term]));
      if (std::optional<Residues> equation = eliminator.add(std::move(column)))
        addEquation(terms, *equation, rows_[subset.front()]);
    }
  }

  void addEquation(const std::vector<std::size_t> &terms, const Residues &equation, const std::vector<Value> &row) {
    for (std::int64_t scale = 1; scale <= largestScale; ++scale) {
      Form form;
      for (std::size_t position = 0; position < terms.size(); ++position)
        if (std::int64_t coefficient = Residue::nearestToZero(equation[position + 1] * scale % prime); coefficient != 0)
          form.summands.push_back({terms[position], coefficient});
      if (form.summands.size() > mostSummands)
        return;
      Cost cost = 0;
      bool isSmall = true;
      for (const auto &[term, coefficient] : form.summands) {
        cost += language_.terms()[term].cost;
        isSmall &= std::abs(coefficient) <= largestCoefficient;
      }
      if (!isSmall)
        continue;
      Integer bound = *form.evaluate([&](std::size_t term) -> auto & { return row[term]; });
      cost = literalCost + std::min(cost, Cost{3}) + 2;
      language_.addComparison(form, Relation::Equal, bound, cost);
      for (Relation relation : {Relation::AtMost, Relation::AtLeast})
        language_.addComparison(form, relation, bound, cost + 2);
      return;
    }
  }

  Language &language_;
  std::vector<std::vector<Value>> rows_;
  std::vector<std::size_t> columns_;
};

} // namespace

void addEquations(Language &language, const Examples &examples, llvm::function_ref<bool(const ir::Expr &)> isNumber) {
  EquationMiner(language, examples, isNumber).mine();
}

} // namespace unheap::learn
