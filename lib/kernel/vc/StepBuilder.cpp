#include "StepBuilder.h"

#include "unheap/kernel/step/Executor.h"

namespace unheap::vc {
namespace {

using namespace ir;

/// Walks all paths at once, and merges them where they join.
class StepBuilder : step::Executor {
public:
  StepBuilder(const System &system, Step &step)
      : Executor(system.logic(), step.heap), system_(system), program_(system.program()), step_(step) {}

  void build(NodeId start) {
    pending_.emplace(start, startingMoment());
    if (step_.source)
      step_.premises.push_back({*step_.source, pending_.at(start)});
    // Nodes are in reverse postorder, so all the paths into a node have arrived before it is taken.
    while (!pending_.empty()) {
      auto next = pending_.extract(pending_.begin());
      now_ = std::move(next.mapped());
      node_ = next.key();
      if (system_.cfg()[node_].isLoopHead && node_ != start)
        forget(system_.effectsOf(node_));
      walk(system_.cfg()[node_]);
    }
    for (auto &[cut, arrival] : arrivals_) {
      arrival.updates = heap_.size();
      step_.edges.push_back({cut, std::move(arrival)});
    }
  }

private:
  Moment startingMoment() {
    Moment start{boolean(true)};
    for (VarId id : program_.variables.ids()) {
      Expr variable = program_.ref(id);
      Expr zero = variable.sort() == Sort::Bool ? boolean(false) : constant(0);
      start.values.add(step_.source || system_.logic().isProphecy(id) ? variable : zero);
    }
    if (step_.source) {
      for (VarId id : system_.cuts()[*step_.source].live)
        constrain(inRange(program_.variables[id].type, program_.ref(id)));
      for (RegionId region : program_.regions.ids())
        constrain(lessEqual(constant(0), fields_.counter(region)));
    }
    return start;
  }

  void walk(const CfgNode &node) {
    for (const Stmt *statement : node.statements)
      execute(*statement);
    if (node.branch != nullptr) {
      Expr condition = evaluate(node.condition());
      flowTo(node.successors[0], {now_.reached && condition, now_.values});
      flowTo(node.successors[1], {now_.reached && !condition, std::move(now_.values)});
    } else if (!node.successors.empty()) {
      flowTo(node.successors[0], std::move(now_));
    }
  }

  void flowTo(NodeId target, Moment moment) {
    if (moment.reached.isFalse())
      return;
    std::optional<PointId> point = pointAt(system_.cfg()[target]);
    if (std::optional<std::size_t> cut = point ? system_.cutAt(*point) : std::nullopt)
      join(arrivals_, *cut, std::move(moment));
    else if (target > node_) // The state at the head of a framed loop already covers every later round.
      join(pending_, target, std::move(moment));
  }

  template <typename Key> static void join(std::map<Key, Moment> &waiting, Key key, Moment other) {
    if (!waiting.contains(key)) {
      waiting.emplace(key, std::move(other));
      return;
    }
    Moment &into = waiting.at(key);
    Expr isOther = other.reached;
    if (areTwoSidesOfABranch(into.reached, other.reached)) {
      isOther = other.reached.operand(1);
      into.reached = other.reached.operand(0);
    } else {
      into.reached = into.reached || other.reached;
    }
    for (VarId id : into.values.ids())
      into.values[id] = ite(isOther, other.values[id], into.values[id]);
  }

  static bool areTwoSidesOfABranch(const Expr &first, const Expr &second) {
    auto isPair = [](const Expr &expr) { return expr.op() == Op::And && expr.operands().size() == 2; };
    return isPair(first) && isPair(second) && first.operand(0) == second.operand(0) &&
           first.operand(1) == !second.operand(1);
  }

  void forget(const Effects &effects) {
    Table<VarId, Expr> before = now_.values;
    for (VarId id : effects.sets)
      set(id, fresh(program_.variables[id].type));
    for (RegionId region : effects.allocates) {
      VarId counter = program_.regions[region].counter;
      constrain(lessEqual(before[counter], valueOf(counter)));
    }
    for (FieldRef field : fields_.fields())
      if (effects.writes.contains(field) || effects.allocates.contains(field.region))
        heap_.add(
            {.guard = guard(),
             .field = field,
             .address = effects.writes.contains(field) ? constant(0) : before[program_.regions[field.region].counter],
             .unknown = freshSymbol(),
             .isAboveAddress = true});
  }

  Moment present() const { return {now_.reached, now_.values, heap_.size()}; }

  void call(CallId procedure) {
    auto [entry, exit] = system_.outline().procedures.at(procedure);
    step_.edges.push_back({*system_.cutAt(entry), present()});
    const Table<VarId, Expr> &before = step_.edges.back().moment.values;
    forget(system_.effectsOf(procedure));
    // The call may never return. Its postcondition can then be false, and must say nothing of what came before.
    assume(fresh(Type::boolean()));
    Moment returned = present();
    for (VarId id : program_.variables.ids())
      if (program_.variables[id].frame == procedure)
        returned.values[id] = fresh({program_.variables[id].type.sort});
    for (auto [id, old] : system_.oldValuesIn(procedure))
      returned.values[old] = before[id];
    step_.premises.push_back({*system_.cutAt(exit), std::move(returned)});
  }

  // Taking every predicate to be true of everything is one interpretation, and a program is safe if any will do.
  void pass(const Stmt &statement) override {
    if (statement.is<AssertTracked>())
      step_.trackingPoints.push_back({&statement, present()});
    else if (const auto *landmark = statement.as<Landmark>(); landmark != nullptr && landmark->kind == Landmark::Call)
      call(landmark->procedure);
  }

  void require(const Expr &condition, const Stmt &check) override {
    const auto *assertion = check.as<Assert>();
    if (Expr failure = now_.reached && !condition; !failure.isFalse())
      step_.obligations.push_back({failure,
                                   assertion == nullptr
                                       ? "the absence of this: " + check.as<GiveUp>()->reason
                                       : std::string(nameOf(assertion->property)) +
                                             (assertion->message.empty() ? "" : " (" + assertion->message + ')'),
                                   check.location});
    assume(condition);
  }

  void constrain(const Expr &fact) override {
    if (!fact.isTrue())
      step_.ranges.push_back(fact);
  }
  void assume(const Expr &condition) override { now_.reached = now_.reached && condition; }
  Expr valueOf(VarId id) const override { return now_.values[id]; }
  void set(VarId id, Expr value) override { now_.values[id] = std::move(value); }
  Expr guard() const override { return now_.reached; }
  void touch(const Place &place) override { step_.places.push_back(place); }

  const System &system_;
  const Program &program_;
  Step &step_;
  Moment now_;
  NodeId node_{};
  std::map<NodeId, Moment> pending_;
  std::map<std::size_t, Moment> arrivals_;
};

} // namespace

Step buildStep(const System &system, std::optional<std::size_t> source) {
  Step step{step::Heap(system.logic()), source};
  if (!source || system.pointOf(*source).kind != Landmark::Exit)
    StepBuilder(system, step).build(source ? system.cuts()[*source].node.value() : Cfg::entry);
  return step;
}

Expr Step::at(const Logic &logic, const Moment &moment, const Expr &formula) const {
  return transform(formula, [&](const Expr &node) {
    if (node.isVariable())
      return moment.values[node.variable()];
    if (!logic.isField(node))
      return node;
    return heap.read(moment.updates, logic.fieldOf(node), node.operand(0),
                     node.operands().size() == 2 ? std::optional(node.operand(1)) : std::nullopt);
  });
}

} // namespace unheap::vc
