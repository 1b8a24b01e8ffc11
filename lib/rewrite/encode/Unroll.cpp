#include "Unroll.h"

#include "Constants.h"
#include "unheap/ir/Walk.h"

#include <llvm/ADT/STLExtras.h>

#include <set>

namespace unheap::encode {
using namespace ir;
namespace {

/// Counts the rounds that are tried and undone as well, so it bounds both the time and the output.
constexpr std::size_t mostUnrolledStatements = 20'000;
/// SeaHorn could not be given a larger constant, so a loop that computes one stays.
constexpr Integer largestUnrolledValue = powerOfTwo(62);

/// Finds the jumps that do not follow the order of the text.
class JumpSurvey {
public:
  explicit JumpSurvey(const Block &body) {
    visit(body);
    for (const auto &[label, loops] : jumps_)
      entersLoop |= homes_.at(label) != nullptr && !llvm::is_contained(loops, homes_.at(label));
  }

  std::set<LabelId> backwardTargets;
  bool entersLoop = false;

private:
  void visit(const Block &block) {
    for (const Stmt &statement : block) {
      if (const auto *branch = statement.as<If>()) {
        visit(branch->whenTrue);
        visit(branch->whenFalse);
      } else if (const auto *loop = statement.as<Loop>()) {
        openLoops_.push_back(loop);
        visit(loop->body);
        openLoops_.pop_back();
      } else if (const auto *label = statement.as<Label>()) {
        homes_[label->label] = openLoops_.empty() ? nullptr : openLoops_.back();
      } else if (const auto *jump = statement.as<Goto>()) {
        jumps_.emplace_back(jump->label, openLoops_);
        if (homes_.contains(jump->label))
          backwardTargets.insert(jump->label);
      }
    }
  }

  std::vector<const Loop *> openLoops_;
  std::map<LabelId, const Loop *> homes_;
  std::vector<std::pair<LabelId, std::vector<const Loop *>>> jumps_;
};

/// Copies the statements in the order of the text, with what is known of the runs that reach each.
class Unroller {
public:
  Unroller(Program &program, unsigned mostRounds, std::set<LabelId> backwardTargets)
      : program_(program), mostRounds_(mostRounds), backwardTargets_(std::move(backwardTargets)),
        here_(Constants::atStartOf(program)) {}

  void run() {
    Block result;
    copy(program_.body(), {}, result);
    program_.body() = std::move(result);
  }

private:
  /// Nothing where no run arrives.
  using Arrivals = std::optional<Constants>;

  /// Where `Break` and `Continue` lead.
  struct Exits {
    LabelId afterLoop{};
    LabelId nextRound{};
    bool isUnrolled = false;
  };

  void copy(const Block &block, const Exits &exits, Block &out) {
    for (const Stmt &statement : block) {
      unrolledStatements_ += openUnrollings_ > 0 ? 1 : 0;
      if (statement.is<If>())
        copyBranch(statement, exits, out);
      else if (statement.is<Label>())
        copyLabel(statement, out);
      else if (!here_)
        continue;
      else if (statement.is<Loop>())
        copyLoop(statement, out);
      else if (statement.is<Goto>() || statement.is<Break>() || statement.is<Continue>())
        copyJump(statement, exits, out);
      else
        copyStep(statement, out);
    }
  }

  void copyStep(Stmt statement, Block &out) {
    bool endsRun = statement.is<Stop>() || statement.is<GiveUp>();
    if (statement.is<Assume>() || statement.is<Assert>()) {
      forEachMutableExpr(statement, [&](Expr &condition) {
        condition = here_->valueOf(condition).value_or(condition);
        endsRun = condition.isFalse();
      });
    }
    here_->step(statement);
    if (std::optional<Assign> folded = asConstantAssignment(statement)) {
      obstacles_ += folded->value.value() > largestUnrolledValue || folded->value.value() < -largestUnrolledValue;
      statement.kind = *folded;
    }
    out.push_back(std::move(statement));
    if (endsRun)
      here_.reset();
  }

  /// An address stays in its variable, which is how the later passes recognise an object.
  std::optional<Assign> asConstantAssignment(const Stmt &done) const {
    std::vector<VarId> targets;
    forEachTarget(done, [&](VarId id) { targets.push_back(id); });
    if (done.is<New>() || targets.size() != 1 || program_.variables[targets.front()].pointsTo)
      return std::nullopt;
    std::optional<Expr> value = here_->valueOf(targets.front());
    return value ? std::optional(Assign{targets.front(), *value}) : std::nullopt;
  }

  /// A side that the condition rules out may still be entered by a jump.
  void copyBranch(const Stmt &statement, const Exits &exits, Block &out) {
    const If &original = *statement.as<If>();
    If branch{here_ ? here_->valueOf(original.condition).value_or(original.condition) : boolean(true)};
    Arrivals other;
    if (branch.condition.isFalse())
      std::swap(other, here_);
    else if (!branch.condition.isTrue())
      other = here_;
    copy(original.whenTrue, exits, branch.whenTrue);
    std::swap(other, here_);
    copy(original.whenFalse, exits, branch.whenFalse);
    merge(here_, std::move(other));
    Block &taken = branch.condition.isTrue() ? branch.whenTrue : branch.whenFalse;
    const Block &skipped = branch.condition.isTrue() ? branch.whenFalse : branch.whenTrue;
    if (branch.condition.isConstant() && skipped.empty())
      std::ranges::move(taken, std::back_inserter(out));
    else
      out.emplace_back(std::move(branch), statement.location);
  }

  void copyJump(const Stmt &statement, const Exits &exits, Block &out) {
    const auto *jump = statement.as<Goto>();
    LabelId target = jump != nullptr ? copyOf(jump->label) : statement.is<Break>() ? exits.afterLoop : exits.nextRound;
    out.push_back(jump != nullptr || exits.isUnrolled ? Stmt(Goto{target}, statement.location) : statement);
    merge(waiting_[target], std::exchange(here_, std::nullopt));
  }

  void copyLabel(const Stmt &statement, Block &out) {
    LabelId label = statement.as<Label>()->label;
    if (backwardTargets_.contains(label)) {
      waiting_[copyOf(label)] = Constants(program_);
      ++obstacles_;
    }
    place(copyOf(label), statement.location, out);
  }

  void place(LabelId label, Location location, Block &out) {
    if (auto entry = waiting_.extract(label)) {
      merge(here_, std::move(entry.mapped()));
      out.emplace_back(Label{label}, location);
    }
  }

  void copyLoop(const Stmt &statement, Block &out) {
    if (unroll(statement, out))
      return;
    ++obstacles_;
    const Block &body = statement.as<Loop>()->body;
    forEachStatement(body, [&](const Stmt &nested) { here_->forgetChangesBy(nested); });
    Exits exits{program_.labels.add("done"), program_.labels.add("next")};
    Loop loop;
    copy(body, exits, loop.body);
    out.emplace_back(std::move(loop), statement.location);
    waiting_.erase(exits.nextRound);
    auto leaving = waiting_.extract(exits.afterLoop);
    here_ = leaving ? std::move(leaving.mapped()) : std::nullopt;
  }

  /// Copies rounds until no run is left in the loop. If some are left, it undoes them all and returns false.
  bool unroll(const Stmt &statement, Block &out) {
    const Block &body = statement.as<Loop>()->body;
    auto before = std::tuple(here_, waiting_, obstacles_);
    LabelId afterLoop = program_.labels.add("done");
    Block rounds;
    auto mayGoOn = [&] { return obstacles_ == std::get<2>(before) && unrolledStatements_ < mostUnrolledStatements; };
    ++openUnrollings_;
    for (unsigned round = 0; here_ && round <= mostRounds_ && mayGoOn(); ++round) {
      renewLabels(body);
      Exits exits{afterLoop, program_.labels.add("next"), true};
      copy(body, exits, rounds);
      place(exits.nextRound, statement.location, rounds);
    }
    --openUnrollings_;
    if (here_ || !mayGoOn()) {
      std::tie(here_, waiting_, obstacles_) = std::move(before);
      return false;
    }
    place(afterLoop, statement.location, rounds);
    std::ranges::move(rounds, std::back_inserter(out));
    return true;
  }

  void renewLabels(const Block &body) {
    forEachStatement(body, [&](const Stmt &statement) {
      if (const auto *label = statement.as<Label>())
        copies_[label->label] = program_.labels.add(program_.labels[label->label]);
    });
  }

  LabelId copyOf(LabelId label) const {
    auto found = copies_.find(label);
    return found == copies_.end() ? label : found->second;
  }

  static void merge(Arrivals &arrivals, Arrivals more) {
    if (!arrivals)
      arrivals = std::move(more);
    else if (more)
      arrivals->join(*more);
  }

  Program &program_;
  unsigned mostRounds_;
  std::set<LabelId> backwardTargets_;
  Arrivals here_;
  std::map<LabelId, Arrivals> waiting_;
  std::map<LabelId, LabelId> copies_;
  /// Counts what keeps the loops around it from being unrolled, such as an inner loop that each round would copy.
  std::size_t obstacles_ = 0;
  std::size_t openUnrollings_ = 0;
  std::size_t unrolledStatements_ = 0;
};

} // namespace

void unrollLoops(Program &program, unsigned mostRounds) {
  if (JumpSurvey jumps(program.body()); !jumps.entersLoop)
    Unroller(program, mostRounds, std::move(jumps.backwardTargets)).run();
}

} // namespace unheap::encode
