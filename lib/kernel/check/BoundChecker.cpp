// Checks the proof of an exhaustive search by following every path of the lowered program once more.
#include "BoundPath.h"
#include "LostObjects.h"
#include "unheap/ir/Cfg.h"
#include "unheap/ir/Sums.h"
#include "unheap/kernel/check/Checker.h"
#include "unheap/kernel/step/Executor.h"

#include <set>

namespace unheap::check {
namespace {

using namespace ir;

/// The bound counts at the memory level. Lowering turns a recursive call, and its return, into several jumps back.
constexpr Integer boundSlack = 4;
/// For the loops without a place in the source, which copy or fill blocks.
constexpr Integer mostAddedRounds = 1 << 20;
constexpr int largestTerm = 64;

bool changesNothing(const Stmt *statement) { return statement->is<AssertTracked>() || statement->is<Assume>(); }

class PathEnumerator : step::Executor {
public:
  PathEnumerator(const step::Fields &fields, step::Heap &heap, std::uint64_t bound, std::vector<Query> *queries)
      : Executor(fields, heap), program_(fields.program()), cfg_(program_.body()), bound_(bound), path_(queries) {
    for (const Variable &each : program_.variables)
      values_.add(each.type.sort == Sort::Bool ? boolean(false) : constant(0));
  }

  std::optional<std::string> findFault() {
    postpone({Cfg::entry}, boolean(true));
    while (!pending_.empty() && !fault_) {
      Fork fork = std::move(pending_.back());
      pending_.pop_back();
      for (; overwritten_.size() > fork.assignments; overwritten_.pop_back())
        values_[overwritten_.back().first] = overwritten_.back().second;
      heap_.truncate(fork.updates);
      path_.truncate(fork.pathLength);
      path_.add(fork.condition);
      dueCheck_ = std::move(fork.dueCheck);
      follow(fork.point);
      makeDueCheck();
    }
    return fault_;
  }

private:
  struct Point {
    NodeId node;
    Integer rounds = 0;
    Integer addedRounds = 0;
  };
  /// A lost block stays lost, so of the checks for one that a run passes, only the last need be made.
  struct TrackingCheck {
    Location location;
    std::vector<Root> roots;
    std::size_t updates;
    Table<RegionId, std::int64_t> counts;
  };
  struct Fork {
    Point point;
    Expr condition;
    std::size_t assignments;
    std::size_t updates;
    std::size_t pathLength;
    std::shared_ptr<const TrackingCheck> dueCheck;
  };

  void postpone(Point point, const Expr &condition) {
    pending_.push_back({point, condition, overwritten_.size(), heap_.size(), path_.length(), dueCheck_});
  }

  void follow(Point point) {
    std::set<NodeId> headsInThisState;
    for (hasEnded_ = false;;) {
      const CfgNode &node = cfg_[point.node];
      if (node.isLoopHead) {
        // A run that comes back unchanged, as in `for (;;);`, can do nothing that it could not do the first time.
        if (!headsInThisState.insert(point.node).second)
          return;
        countRound(point, node.location);
      }
      if (!std::ranges::all_of(node.statements, changesNothing))
        headsInThisState.clear();
      for (const Stmt *statement : node.statements)
        if (!hasEnded_)
          execute(*statement);
      if (hasEnded_ || node.successors.empty())
        return;
      point.node = node.branch != nullptr ? branch(node, point) : node.successors.front();
    }
  }

  void countRound(Point &point, Location location) {
    if (location.line != 0 ? ++point.rounds > boundSlack * bound_ : ++point.addedRounds > mostAddedRounds)
      ruleOut(boolean(true), location, "a run may go on past the bound of " + toString(bound_));
  }

  NodeId branch(const CfgNode &node, Point point) {
    Expr condition = evaluate(node.condition());
    if (!path_.isWorthExploring(condition))
      return node.successors.back();
    if (path_.isWorthExploring(!condition)) {
      point.node = node.successors.back();
      postpone(point, !condition);
      path_.add(condition);
    }
    return node.successors.front();
  }

  /// Rejects the proof if a run on this path can meet the failure.
  void ruleOut(const Expr &failure, Location location, const std::string &fault) {
    auto placed = [&] { return location.line != 0 ? program_.describe(location) + ": " + fault : fault; };
    if (path_.mayFail(failure, placed))
      fault_ = placed();
    hasEnded_ = fault_ || failure.isTrue();
  }

  void require(const Expr &condition, const Stmt &check) override {
    if (condition.isTrue())
      return;
    const auto *assertion = check.as<Assert>();
    ruleOut(!condition, check.location,
            assertion == nullptr ? "a run may reach what has no known meaning: " + check.as<GiveUp>()->reason
                                 : std::string(nameOf(assertion->property)) + " may fail" +
                                       (assertion->message.empty() ? "" : ": " + assertion->message));
  }

  void assume(const Expr &condition) override {
    if (!condition.isTrue())
      makeDueCheck();
    hasEnded_ = fault_ || !path_.isWorthExploring(condition);
    path_.add(condition);
  }

  void pass(const Stmt &statement) override {
    if (const auto *tracked = statement.as<AssertTracked>()) {
      TrackingCheck check{statement.location, tracked->roots, heap_.size()};
      for (Root &root : check.roots)
        root.address = evaluate(root.address);
      for (const Region &region : program_.regions)
        check.counts.add(values_[region.counter].value());
      dueCheck_ = std::make_shared<TrackingCheck>(std::move(check));
    } else if (!statement.is<Stop>()) {
      ruleOut(boolean(true), statement.location, "a run may reach a predicate, which a bound says nothing about");
    }
  }

  /// Due wherever some runs of the path end.
  void makeDueCheck() {
    if (auto check = std::exchange(dueCheck_, nullptr); check && !fault_)
      ruleOut(losesObject({fields_, heap_, check->updates, check->counts}, check->roots,
                          [&] { return fresh(Type::boolean()); }),
              check->location, "valid-memtrack may fail: a block is lost");
  }

  Expr valueOf(VarId id) const override { return values_[id]; }
  Expr guard() const override { return boolean(true); }
  void constrain(const Expr &fact) override { path_.addRange(fact); }

  void set(VarId id, Expr value) override {
    if (!pending_.empty())
      overwritten_.emplace_back(id, values_[id]);
    values_[id] = std::move(value);
  }

  Expr shortened(const Expr &original) override {
    Expr value = collectLikeTerms(original);
    if (hasAtMostNodes(value, largestTerm))
      return value;
    Expr name = fresh({value.sort()});
    path_.add(equal(name, value));
    return name;
  }

  const Program &program_;
  Cfg cfg_;
  Integer bound_;
  BoundPath path_;
  Table<VarId, Expr> values_;
  std::vector<std::pair<VarId, Expr>> overwritten_;
  std::vector<Fork> pending_;
  std::shared_ptr<const TrackingCheck> dueCheck_;
  std::optional<std::string> fault_;
  bool hasEnded_ = false;
};

Judgement walkAllPaths(const Program &program, PropertySet properties, std::uint64_t bound, lower::Lowering lowering,
                       std::vector<Query> *queries) {
  Program objects = lowering(program, {.properties = properties, .assumeNoOverflow = true});
  step::Fields fields(objects);
  step::Heap heap(fields);
  return {PathEnumerator(fields, heap, bound, queries).findFault(), objects.assumptions};
}

} // namespace

Judgement checkBound(const Program &program, PropertySet properties, const proof::BoundProof &proof,
                     lower::Lowering lowering) {
  return walkAllPaths(program, properties, proof.bound, lowering, nullptr);
}

Conditions conditionsOf(const Program &program, PropertySet properties, const proof::BoundProof &proof,
                        lower::Lowering lowering) {
  Conditions conditions;
  conditions.assumptions = walkAllPaths(program, properties, proof.bound, lowering, &conditions.queries).assumptions;
  return conditions;
}

} // namespace unheap::check
