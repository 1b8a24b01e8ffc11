#include "Examples.h"

#include <algorithm>
#include <bit>

namespace unheap::learn {
namespace {

constexpr std::size_t mostRows = 24'000;

std::vector<Value> valuesFor(const Language &language, std::size_t position, const Snapshot &snapshot) {
  std::vector<Integer> candidates;
  if (position < language.prophecies().size())
    candidates = candidatesFor(language.logic(), language.prophecies()[position], snapshot);
  // A state without objects still refutes the clauses that do not speak of any.
  return candidates.empty() ? std::vector<Value>(1) : std::vector<Value>(candidates.begin(), candidates.end());
}

} // namespace

Examples::Examples(const Language &language, const std::vector<Snapshot> &snapshots) : language_(language) {
  std::size_t total = 0;
  for (const Snapshot &snapshot : snapshots)
    total += valuesFor(language, 0, snapshot).size() * valuesFor(language, 1, snapshot).size();
  // Small states cost little and show the most, so only the large ones are thinned out.
  for (std::size_t index = 0; index < snapshots.size(); ++index)
    if (rows_.size() < mostRows / 2 || index % (2 * total / mostRows + 1) == 0)
      addRows(snapshots[index]);
}

void Examples::addRows(const Snapshot &snapshot) {
  std::vector<Value> seconds = valuesFor(language_, 1, snapshot);
  for (const Value &first : valuesFor(language_, 0, snapshot))
    for (const Value &second : seconds)
      rows_.push_back({&snapshot, {first, second}});
}

const std::vector<Value> &Examples::column(std::size_t term) {
  auto [entry, isNew] = columns_.try_emplace(term);
  if (isNew) {
    const ir::Expr &expr = language_.terms()[term].expr;
    bool variesWithinAState = !language_.logic().propheciesIn(expr).empty();
    std::vector<Value> &values = entry->second;
    values.resize(size());
    for (std::size_t row = 0; row < size(); ++row) {
      bool repeats = !variesWithinAState && row > 0 && rows_[row].snapshot == rows_[row - 1].snapshot;
      values[row] = repeats ? values[row - 1] : evaluate(language_.logic(), expr, pointAt(row));
    }
  }
  return entry->second;
}

const Bits &Examples::truthOf(std::size_t position) {
  auto [entry, isNew] = truths_.try_emplace(position, (size() + 63) / 64);
  if (isNew) {
    const Literal &literal = language_.literals()[position];
    Form form = language_.forms()[literal.form];
    std::vector<const Value *> columns;
    for (Form::Summand &summand : form.summands) {
      columns.push_back(column(summand.term).data());
      summand.term = columns.size() - 1;
    }
    for (std::size_t row = 0; row < size(); ++row)
      if (literal.holdsOf(form.evaluate([&](std::size_t term) -> auto & { return columns[term][row]; })))
        entry->second[row / 64] |= std::uint64_t{1} << row % 64;
  }
  return entry->second;
}

Bits Examples::literalsAt(const std::vector<Value> &termValues) const {
  std::vector<Value> formValues;
  formValues.reserve(language_.forms().size());
  for (const Form &form : language_.forms())
    formValues.push_back(form.evaluate([&](std::size_t term) -> auto & { return termValues[term]; }));
  const std::vector<Literal> &literals = language_.literals();
  Bits bits((literals.size() + 63) / 64);
  for (std::size_t position = 0; position < literals.size(); ++position)
    if (literals[position].holdsOf(formValues[literals[position].form]))
      bits[position / 64] |= std::uint64_t{1} << position % 64;
  return bits;
}

bool Examples::refute(const Cube &cube) {
  for (const Bits &witness : witnesses_)
    if (std::ranges::all_of(cube, [&](std::size_t literal) { return hasBit(witness, literal); }))
      return true;
  std::vector<const Bits *> truths;
  for (std::size_t literal : cube)
    truths.push_back(&truthOf(literal));
  for (std::size_t word = 0; word * 64 < size(); ++word) {
    std::uint64_t together = ~std::uint64_t{0};
    for (const Bits *truth : truths)
      together &= (*truth)[word];
    if (together != 0) {
      admit(termValuesAt(word * 64 + std::countr_zero(together)));
      return true;
    }
  }
  return false;
}

} // namespace unheap::learn
