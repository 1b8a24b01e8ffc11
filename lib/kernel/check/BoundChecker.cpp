// Checks the proof of an exhaustive search by following every path of the lowered program once more.
#include "BoundHeap.h"
#include "unheap/ir/Cfg.h"
#include "unheap/ir/Walk.h"
#include "unheap/kernel/check/Checker.h"

namespace unheap::check {
namespace {

using namespace ir;

/// The bound counts at the memory level. Lowering turns a recursive call, and its return, into several jumps back.
constexpr Integer boundSlack = 4;
/// For the loops without a place in the source, which copy or fill blocks.
constexpr Integer mostAddedRounds = 1 << 20;

class PathEnumerator {
public:
  PathEnumerator(const Program &program, std::uint64_t bound, std::vector<Query> *queries = nullptr)
      : program_(program), cfg_(program.body()), bound_(bound), path_(queries), heap_(program, path_) {
    for (const Variable &each : program.variables)
      values_.add(each.type.sort == Sort::Bool ? boolean(false) : constant(0));
  }

  std::optional<std::string> findFault() {
    postpone({Cfg::entry}, boolean(true));
    while (!pending_.empty() && !fault_) {
      Fork fork = std::move(pending_.back());
      pending_.pop_back();
      for (; overwritten_.size() > fork.assignments; overwritten_.pop_back())
        values_[overwritten_.back().first] = overwritten_.back().second;
      heap_.undoUntil(fork.heapChanges);
      path_.truncate(fork.pathLength);
      path_.add(fork.condition);
      follow(fork.point);
    }
    return fault_;
  }

private:
  struct Point {
    NodeId node;
    Integer rounds = 0;
    Integer addedRounds = 0;
  };
  struct Fork {
    Point point;
    Expr condition;
    std::size_t assignments;
    std::size_t heapChanges;
    std::size_t pathLength;
  };

  void postpone(Point point, const Expr &condition) {
    pending_.push_back({point, condition, overwritten_.size(), heap_.changes(), path_.length()});
  }

  void follow(Point point) {
    for (;;) {
      const CfgNode &node = cfg_[point.node];
      if (node.isLoopHead && !countRound(point, node.location))
        return;
      for (const Stmt *statement : node.statements)
        if (!execute(*statement))
          return;
      if (node.successors.empty())
        return;
      point.node = node.branch != nullptr ? branch(node, point) : node.successors.front();
    }
  }

  bool countRound(Point &point, Location location) {
    if (location.line != 0 ? ++point.rounds <= boundSlack * bound_ : ++point.addedRounds <= mostAddedRounds)
      return true;
    ruleOut(boolean(true), location, "a run may go on past the bound of " + toString(bound_));
    return false;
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

  /// Returns whether no run on this path meets the condition. Otherwise the proof is rejected.
  bool ruleOut(const Expr &condition, Location location, const std::string &fault) {
    auto placed = [&] { return location.line != 0 ? program_.describe(location) + ": " + fault : fault; };
    if (path_.mayFail(condition, placed))
      fault_ = placed();
    return !fault_;
  }

  /// Returns whether the path goes on.
  bool execute(const Stmt &original) {
    if (const auto *assign = original.as<Assign>())
      return set(assign->target, evaluate(assign->value));
    if (const auto *havoc = original.as<Havoc>())
      return set(havoc->target, path_.fresh(program_.variables[havoc->target].type));
    if (const auto *check = original.as<Assert>()) {
      Expr fails = !evaluate(check->condition);
      return fails.isFalse() || (ruleOut(fails, original.location, describeFailure(*check)) && !fails.isTrue());
    }
    if (const auto *assumption = original.as<Assume>()) {
      Expr condition = evaluate(assumption->condition);
      bool goesOn = path_.isWorthExploring(condition);
      path_.add(condition);
      return goesOn;
    }
    Stmt statement = original;
    forEachMutableExpr(statement, [&](Expr &expr) { expr = evaluate(expr); });
    return executeOnHeap(statement);
  }

  bool executeOnHeap(const Stmt &statement) {
    if (const auto *creation = statement.as<New>()) {
      Expr address = constant(heap_.create(creation->region, creation->values));
      return set(program_.regions[creation->region].counter, address) && set(creation->target, address);
    }
    if (const auto *read = statement.as<Read>()) {
      for (const auto &[field, target] : read->targets)
        set(target, heap_.read(read->place, field));
      return true;
    }
    if (const auto *write = statement.as<Write>()) {
      for (const FieldValue &value : write->values)
        heap_.write(write->place, value);
      return true;
    }
    if (const auto *tracked = statement.as<AssertTracked>())
      return ruleOut(heap_.losesObject(tracked->roots), statement.location, "valid-memtrack may fail: a block is lost");
    if (const auto *unknown = statement.as<GiveUp>())
      ruleOut(boolean(true), statement.location, "a run may reach what has no known meaning: " + unknown->reason);
    else if (!statement.is<Stop>())
      ruleOut(boolean(true), statement.location, "a run may reach a predicate, which a bound says nothing about");
    return false;
  }

  static std::string describeFailure(const Assert &check) {
    return std::string(nameOf(check.property)) + " may fail" + (check.message.empty() ? "" : ": " + check.message);
  }

  Expr evaluate(const Expr &expr) {
    return path_.shortened(substitute(expr, [&](VarId id) { return values_[id]; }));
  }

  bool set(VarId id, Expr value) {
    if (!pending_.empty())
      overwritten_.emplace_back(id, values_[id]);
    values_[id] = std::move(value);
    return true;
  }

  const Program &program_;
  Cfg cfg_;
  Integer bound_;
  BoundPath path_;
  BoundHeap heap_;
  Table<VarId, Expr> values_;
  std::vector<std::pair<VarId, Expr>> overwritten_;
  std::vector<Fork> pending_;
  std::optional<std::string> fault_;
};

Program loweredForBound(const Program &program, PropertySet properties) {
  return lower::lowerToObjects(program, {.properties = properties, .assumeNoOverflow = true});
}

} // namespace

Judgement checkBound(const Program &program, PropertySet properties, const proof::BoundProof &proof) {
  Program objects = loweredForBound(program, properties);
  return {PathEnumerator(objects, proof.bound).findFault(), objects.assumptions};
}

Conditions conditionsOf(const Program &program, PropertySet properties, const proof::BoundProof &proof) {
  Program objects = loweredForBound(program, properties);
  Conditions conditions{.assumptions = objects.assumptions};
  PathEnumerator(objects, proof.bound, &conditions.queries).findFault();
  return conditions;
}

} // namespace unheap::check
