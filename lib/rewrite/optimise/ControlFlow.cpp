// Tidies control flow: drops what cannot run or does nothing, and replaces jumps by structure.
#include "Simplify.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/SmallVector.h>

#include <map>

namespace unheap::optimise {
namespace {

/// Visits the breaks and continues that belong to the loop with this body.
void forEachLoopJump(Block &body, llvm::function_ref<void(Stmt &)> visit) {
  for (Stmt &statement : body) {
    if (auto *branch = statement.as<If>()) {
      forEachLoopJump(branch->whenTrue, visit);
      forEachLoopJump(branch->whenFalse, visit);
    } else if (statement.is<Break>() || statement.is<Continue>()) {
      visit(statement);
    }
  }
}

class Pruner {
public:
  explicit Pruner(Program &program) : program_(program), jumps_(program.labels.size()) {}

  bool run() {
    survey(program_.body());
    endAtJumpsToEnds();
    prune(program_.body());
    return changed_;
  }

private:
  void survey(Block &block) {
    const Label *label = nullptr;
    for (Stmt &statement : block) {
      if (auto *branch = statement.as<If>()) {
        survey(branch->whenTrue);
        survey(branch->whenFalse);
      } else if (auto *loop = statement.as<Loop>()) {
        survey(loop->body);
      } else if (const auto *jump = statement.as<Goto>()) {
        ++jumps_[jump->label];
        gotos_.push_back(&statement);
      } else if (label != nullptr && (statement.is<Stop>() || fails(statement))) {
        ends_[label->label] = &statement;
      }
      label = statement.as<Label>();
    }
  }

  /// Replaces `goto L` by the statement at `L`, where that ends the run.
  void endAtJumpsToEnds() {
    for (Stmt *jump : gotos_) {
      if (auto end = ends_.find(jump->as<Goto>()->label); end != ends_.end()) {
        --jumps_[end->first];
        *jump = *end->second;
      }
    }
  }

  void prune(Block &block) {
    Block result;
    result.reserve(block.size());
    for (Stmt &statement : block) {
      if (!fallsThrough(result) && !isEnteredByJump(statement))
        changed_ = true;
      else if (!result.empty() && decides(result.back(), statement))
        sink(statement, *result.back().as<If>());
      else if (auto *branch = statement.as<If>())
        addBranch(*branch, statement.location, result);
      else if (auto *loop = statement.as<Loop>())
        addLoop(*loop, statement.location, result);
      else if (const auto *jump = statement.as<Goto>(); jump != nullptr && endsInLabel(result, jump->label))
        addEndlessLoop(statement.location, result);
      else if (!doesNothing(statement))
        result.push_back(std::move(statement));
    }
    block = std::move(result);
  }

  void addBranch(If &branch, Location location, Block &result) {
    prune(branch.whenTrue);
    prune(branch.whenFalse);
    if (branch.condition.isConstant() &&
        !containsStatement<Label>(branch.condition.isTrue() ? branch.whenFalse : branch.whenTrue)) {
      changed_ = true;
      return append(result, std::move(branch.condition.isTrue() ? branch.whenTrue : branch.whenFalse));
    }
    if (branch.whenTrue.empty() || onlyFails(branch.whenFalse) ||
        (onlyLeaves(branch.whenFalse) && !onlyFails(branch.whenTrue) && !onlyLeaves(branch.whenTrue))) {
      std::swap(branch.whenTrue, branch.whenFalse);
      branch.condition = !branch.condition;
    }
    if (branch.whenTrue.empty()) {
      changed_ = true;
    } else if (onlyFails(branch.whenTrue)) {
      changed_ = true;
      forEachMutableExpr(branch.whenTrue.front(), [&](Expr &condition) { condition = !branch.condition; });
      append(result, std::move(branch.whenTrue));
      append(result, std::move(branch.whenFalse));
    } else {
      Block rest = onlyLeaves(branch.whenTrue) ? std::exchange(branch.whenFalse, {}) : Block{};
      result.emplace_back(std::move(branch), location);
      append(result, std::move(rest));
    }
  }

  static bool onlyLeaves(const Block &block) {
    return block.size() == 1 && (block.front().is<Break>() || block.front().is<Continue>() || block.front().is<Stop>());
  }

  /// Whether `test` is small, and tests a temporary that the branch before it sets to a constant on some side. This is
  /// what `&&` and `||` leave when their operands have effects.
  bool decides(const Stmt &before, const Stmt &test) const {
    const auto *earlier = before.as<If>();
    const auto *branch = test.as<If>();
    bool isSmall = branch != nullptr ? branch->whenFalse.empty() && onlyLeaves(branch->whenTrue)
                                     : test.is<Assert>() || test.is<Assume>();
    if (earlier == nullptr || !isSmall)
      return false;
    bool found = false;
    for (const Block *side : {&earlier->whenTrue, &earlier->whenFalse}) {
      const Assign *last = side->empty() ? nullptr : side->back().as<Assign>();
      if (last != nullptr && last->value.isConstant() && program_.variables[last->target].role == Role::Temporary)
        forEachExpr(test, [&](const Expr &condition) {
          found |= !condition.isConstant() && substitute(condition, [&](VarId id) {
                                                return id == last->target ? std::optional(last->value) : std::nullopt;
                                              }).isConstant();
        });
    }
    return found;
  }

  void sink(const Stmt &test, If &branch) {
    changed_ = true;
    for (Block *side : {&branch.whenTrue, &branch.whenFalse})
      if (fallsThrough(*side))
        side->push_back(test);
  }

  void addLoop(Loop &loop, Location location, Block &result) {
    prune(loop.body);
    if (loop.body.empty())
      return addEndlessLoop(location, result);
    bool repeats = fallsThrough(loop.body) || loop.body.front().is<Label>();
    forEachLoopJump(loop.body, [&](Stmt &jump) { repeats |= jump.is<Continue>(); });
    if (repeats) {
      result.emplace_back(std::move(loop), location);
      return;
    }
    changed_ = true;
    LabelId end = program_.labels.add("done");
    jumps_.add(1);
    forEachLoopJump(loop.body, [&](Stmt &jump) { jump.kind = Goto{end}; });
    append(result, std::move(loop.body));
    result.emplace_back(Label{end}, location);
  }

  void addEndlessLoop(Location location, Block &result) {
    changed_ = true;
    result.emplace_back(Assume{boolean(false)}, location);
  }

  static bool endsInLabel(const Block &block, LabelId label) {
    for (auto last = block.rbegin(); last != block.rend() && last->is<Label>(); ++last)
      if (last->as<Label>()->label == label)
        return true;
    return false;
  }

  bool doesNothing(const Stmt &statement) const {
    if (const auto *label = statement.as<Label>())
      return jumps_[label->label] == 0;
    if (const auto *assign = statement.as<Assign>())
      return assign->value.isVariable() && assign->value.variable() == assign->target;
    if (const auto *check = statement.as<Assert>())
      return check->condition.isTrue();
    return statement.is<Assume>() && statement.as<Assume>()->condition.isTrue();
  }

  /// At the memory level a run may still go on past an assertion, once it is dropped as unchecked.
  bool fails(const Stmt &statement) const {
    if (const auto *check = statement.as<Assert>())
      return check->condition.isFalse() &&
             (program_.level != Level::Memory || check->property == Property::UnreachCall);
    return statement.is<Assume>() && statement.as<Assume>()->condition.isFalse();
  }
  bool onlyFails(const Block &block) const { return block.size() == 1 && fails(block.front()); }

  bool fallsThrough(const Block &block) const {
    if (block.empty())
      return true;
    const Stmt &last = block.back();
    if (const auto *branch = last.as<If>())
      return fallsThrough(branch->whenTrue) || fallsThrough(branch->whenFalse);
    return !(last.is<Goto>() || last.is<Break>() || last.is<Continue>() || last.is<Stop>() || last.is<GiveUp>() ||
             fails(last));
  }

  bool isEnteredByJump(const Stmt &statement) const {
    auto isEntered = [&](const Block &block) {
      return std::ranges::any_of(block, [&](const Stmt &nested) { return isEnteredByJump(nested); });
    };
    if (const auto *branch = statement.as<If>())
      return isEntered(branch->whenTrue) || isEntered(branch->whenFalse);
    if (const auto *loop = statement.as<Loop>())
      return isEntered(loop->body);
    return statement.is<Label>() && jumps_[statement.as<Label>()->label] > 0;
  }

  Program &program_;
  Table<LabelId, unsigned> jumps_;
  std::vector<Stmt *> gotos_;
  std::map<LabelId, const Stmt *> ends_;
  bool changed_ = false;
};

using LabelList = llvm::SmallVector<LabelId, 4>;

/// The labels that control reaches without a `Goto`.
struct Surroundings {
  LabelList next;
  LabelList afterLoop;
  LabelList nextRound;
  unsigned depth = 0;
};

class JumpRemover {
public:
  bool run(Block &body) {
    removeJumps(body, {});
    return changed_;
  }

private:
  static constexpr unsigned deepestNesting = 24;

  void removeJumps(Block &block, Surroundings around) {
    if (around.depth++ < deepestNesting)
      nestSkippedStatements(block, around.next);
    for (Stmt &statement : llvm::reverse(block)) {
      if (const auto *label = statement.as<Label>()) {
        around.next.push_back(label->label);
        continue;
      }
      if (auto *branch = statement.as<If>()) {
        removeJumps(branch->whenTrue, around);
        removeJumps(branch->whenFalse, around);
      } else if (auto *loop = statement.as<Loop>()) {
        removeJumps(loop->body, inside(*loop, around));
      } else if (const auto *jump = statement.as<Goto>()) {
        replaceJump(statement, jump->label, around);
      }
      around.next.clear();
    }
  }

  static Surroundings inside(const Loop &loop, const Surroundings &around) {
    LabelList nextRound;
    for (auto last = loop.body.rbegin(); last != loop.body.rend() && last->is<Label>(); ++last)
      nextRound.push_back(last->as<Label>()->label);
    if (!loop.body.empty() && loop.body.front().is<Label>())
      nextRound.push_back(loop.body.front().as<Label>()->label);
    return {nextRound, around.next, nextRound, around.depth};
  }

  void replaceJump(Stmt &statement, LabelId label, const Surroundings &around) {
    if (llvm::is_contained(around.next, label))
      blank(statement);
    else if (llvm::is_contained(around.afterLoop, label))
      statement.kind = Break{};
    else if (llvm::is_contained(around.nextRound, label))
      statement.kind = Continue{};
    changed_ |= !statement.is<Goto>();
  }

  static const Goto *finalJump(const Block &block) { return block.empty() ? nullptr : block.back().as<Goto>(); }

  /// Turns `if (c) { A; goto L; } B; L:` into `if (c) { A; goto L; } else { B } L:`.
  void nestSkippedStatements(Block &block, const LabelList &next) {
    std::map<LabelId, std::size_t> positions;
    for (LabelId label : next)
      positions[label] = block.size();
    for (std::size_t index = 0; index < block.size(); ++index)
      if (const auto *label = block[index].as<Label>())
        positions[label->label] = index;
    if (positions.empty())
      return;
    std::size_t kept = 0;
    for (std::size_t index = 0; index < block.size(); ++kept) {
      if (kept != index)
        block[kept] = std::move(block[index]);
      ++index;
      auto *branch = block[kept].as<If>();
      if (branch == nullptr || (finalJump(branch->whenTrue) == nullptr) == (finalJump(branch->whenFalse) == nullptr))
        continue;
      bool trueJumps = finalJump(branch->whenTrue) != nullptr;
      auto target = positions.find(finalJump(trueJumps ? branch->whenTrue : branch->whenFalse)->label);
      if (target == positions.end() || target->second > index + longestElse)
        continue;
      for (; index < target->second; ++index)
        (trueJumps ? branch->whenFalse : branch->whenTrue).push_back(std::move(block[index]));
    }
    block.erase(block.begin() + static_cast<std::ptrdiff_t>(kept), block.end());
  }

  static constexpr std::size_t longestElse = 200;
  bool changed_ = false;
};

} // namespace

bool tidyControlFlow(Program &program) {
  bool changed = Pruner(program).run();
  // A jump that is gone leaves its label to drop, which may bring other jumps next to theirs.
  for (int round = 0; round < 4 && JumpRemover().run(program.body()); ++round) {
    Pruner(program).run();
    changed = true;
  }
  return changed;
}

} // namespace unheap::optimise
