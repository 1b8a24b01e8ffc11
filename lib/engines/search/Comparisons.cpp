#include "Comparisons.h"

#include <llvm/ADT/STLExtras.h>

#include <set>

namespace unheap::search {
namespace {

constexpr std::size_t mostComparisons = 1024, mostSuggestions = 512;

class ComparisonLog final : public interp::Observer {
public:
  /// A value that came from the inputs, and one that would have given another outcome. The latest come last.
  std::vector<std::pair<Integer, Integer>> replacements;

  void branch(const ir::Stmt &statement, bool /*taken*/, const interp::State &state) override {
    note(statement.as<ir::If>()->condition, state);
  }

private:
  void note(const ir::Expr &condition, const interp::State &state) {
    const ir::Op op = condition.op();
    if (op == ir::Op::Not || op == ir::Op::And || op == ir::Op::Or)
      for (const ir::Expr &operand : condition.operands())
        note(operand, state);
    if ((op != ir::Op::Equal && op != ir::Op::Less && op != ir::Op::LessEqual) ||
        condition.operand(0).sort() != ir::Sort::Int || known_.size() >= mostComparisons)
      return;
    const interp::Value left = state.evaluate(condition.operand(0)), right = state.evaluate(condition.operand(1));
    // The left side must be this far from the right to change the outcome.
    const Integer distance = op == ir::Op::Equal  ? 0
                             : op == ir::Op::Less ? (left.number < right.number ? 0 : -1)
                                                  : (left.number <= right.number ? 1 : 0);
    add(left, right.number + distance);
    add(right, left.number - distance);
  }

  void add(const interp::Value &seen, Integer wanted) {
    if ((seen.taint & interp::inputTaint) != 0 && seen.number != wanted && known_.emplace(seen.number, wanted).second)
      replacements.emplace_back(seen.number, wanted);
  }

  std::set<std::pair<Integer, Integer>> known_;
};

} // namespace

std::vector<interp::Inputs> inputsThatTurnBranches(const interp::Interpreter &interpreter, const interp::Inputs &inputs,
                                                   interp::RunOptions options) {
  ComparisonLog log;
  options.observer = &log;
  interpreter.run(inputs, options);

  std::vector<interp::Inputs> suggestions;
  for (const auto &[seen, wanted] : llvm::reverse(log.replacements))
    for (const auto &[index, value] : llvm::enumerate(inputs.values))
      // A byte may have been read with another sign than it was drawn with.
      if ((value == seen || value == seen - 256) && suggestions.size() < mostSuggestions)
        suggestions.emplace_back(inputs).values[index] = wanted;
  return suggestions;
}

} // namespace unheap::search
