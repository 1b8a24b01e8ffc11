#include "StepBuilder.h"

#include "unheap/support/Error.h"

#include <algorithm>

namespace unheap::vc {
namespace {

using namespace ir;

class StepBuilder {
public:
  StepBuilder(const System &system, std::optional<std::size_t> source)
      : system_(system), program_(system.program()), logic_(system.logic()), freshVariables_(program_.variables.size()),
        freshSymbols_(logic_.fieldCount()) {
    step_.source = source;
  }

  Step build() {
    pending_.emplace(step_.source ? system_.head(*step_.source) : Cfg::entry, startingMoment());
    // Nodes are in reverse postorder, so all the paths into a node have arrived before it is taken.
    while (!pending_.empty()) {
      auto next = pending_.extract(pending_.begin());
      now_ = std::move(next.mapped());
      execute(system_.cfg()[next.key()]);
    }
    for (std::size_t loop = 0; loop < system_.loopCount(); ++loop) {
      if (auto found = arrivals_.find(system_.head(loop)); found != arrivals_.end()) {
        found->second.updates = step_.updates.size();
        step_.edges.push_back({loop, std::move(found->second)});
      }
    }
    return std::move(step_);
  }

  void operator()(const Assign &s) { now_.values[s.target] = evaluate(s.value); }
  void operator()(const Havoc &s) { now_.values[s.target] = fresh(program_.variables[s.target].type); }
  void operator()(const Assume &s) { now_.reached = now_.reached && evaluate(s.condition); }
  void operator()(const Assert &s) {
    require(evaluate(s.condition), std::string(nameOf(s.property)) + (s.message.empty() ? "" : " (" + s.message + ')'));
  }
  void operator()(const GiveUp &s) { require(boolean(false), "the absence of this: " + s.reason); }
  void operator()(const Stop &) {}
  void operator()(const AssertTracked &) {
    now_.updates = step_.updates.size();
    step_.trackingPoints.push_back({statement_, now_});
  }

  // Taking every predicate to be true of everything is one interpretation, and a program is safe if any will do.
  void operator()(const AssumePredicate &) {}
  void operator()(const AssertPredicate &) {}

  void operator()(const New &s) {
    const Region &region = program_.regions[s.region];
    Expr address = now_.values[region.counter] + constant(1);
    for (FieldId id : region.fields.ids()) {
      Update update{now_.reached, {s.region, id}, address};
      if (auto given = std::ranges::find(s.values, id, &FieldValue::field); given != s.values.end())
        update.value = evaluate(given->value);
      else if (region.fields[id].perElement)
        update.unknownElements = freshSymbols_++;
      else
        update.value = uninitialised(region.fields[id]);
      step_.updates.push_back(std::move(update));
    }
    now_.values[s.target] = now_.values[region.counter] = address;
  }

  void operator()(const Read &s) {
    Place place = visit(s.place);
    Expr isAllocated = evaluate(logic_.isAllocated(s.place.region, s.place.address));
    for (const auto &[id, target] : s.targets) {
      FieldRef field{place.region, id};
      Type type = logic_.declaration(field).type;
      Expr stored = step_.fieldAfter(logic_, step_.updates.size(), field, place.address, place.index);
      now_.values[target] = ite(isAllocated, stored, fresh(type));
      step_.ranges.push_back(implies(now_.reached, inRange(type, stored)));
    }
  }

  void operator()(const Write &s) {
    Place place = visit(s.place);
    Expr guard = now_.reached && evaluate(logic_.isAllocated(s.place.region, s.place.address));
    for (const auto &[id, value] : s.values)
      step_.updates.push_back({guard, {place.region, id}, place.address, place.index, evaluate(value)});
  }

  template <typename Other> void operator()(const Other &) { internalError("a statement is not at the object level"); }

private:
  Moment startingMoment() {
    Moment start{boolean(true)};
    for (VarId id : program_.variables.ids()) {
      Expr variable = program_.ref(id);
      Expr zero = variable.sort() == Sort::Bool ? boolean(false) : constant(0);
      start.values.add(step_.source || logic_.isProphecy(id) ? variable : zero);
    }
    if (step_.source) {
      for (VarId id : system_.liveAt(*step_.source))
        step_.ranges.push_back(inRange(program_.variables[id].type, program_.ref(id)));
      for (RegionId region : program_.regions.ids())
        step_.ranges.push_back(lessEqual(constant(0), logic_.counter(region)));
    }
    return start;
  }

  void execute(const CfgNode &node) {
    for (const Stmt *statement : node.statements) {
      statement_ = statement;
      std::visit(*this, statement->kind);
    }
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
    auto &waiting = system_.cfg()[target].isLoopHead ? arrivals_ : pending_;
    if (auto found = waiting.find(target); found != waiting.end())
      merge(found->second, moment);
    else
      waiting.emplace(target, std::move(moment));
  }

  static void merge(Moment &into, const Moment &other) {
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

  void require(const Expr &condition, std::string description) {
    if (Expr failure = now_.reached && !condition; !failure.isFalse())
      step_.obligations.push_back({failure, std::move(description), statement_->location});
    now_.reached = now_.reached && condition;
  }

  Place visit(const Place &place) {
    Place result{place.region, evaluate(place.address)};
    if (place.index)
      result.index = evaluate(*place.index);
    step_.places.push_back(result);
    return result;
  }

  Expr evaluate(const Expr &expr) const { return step_.at(logic_, now_, expr); }

  /// An uninitialised pointer points to no object.
  Expr uninitialised(const Field &field) {
    Expr value = fresh(field.type);
    if (field.pointsTo)
      step_.ranges.push_back(lessEqual(value, constant(0)));
    return value;
  }

  Expr fresh(Type type) {
    Expr value = variable(static_cast<VarId>(freshVariables_++), type);
    step_.ranges.push_back(inRange(type, value));
    return value;
  }

  const System &system_;
  const Program &program_;
  const Logic &logic_;
  Step step_;
  Moment now_;
  const Stmt *statement_ = nullptr;
  std::map<NodeId, Moment> pending_;
  std::map<NodeId, Moment> arrivals_;
  std::size_t freshVariables_;
  std::uint32_t freshSymbols_;
};

} // namespace

Step buildStep(const System &system, std::optional<std::size_t> source) { return StepBuilder(system, source).build(); }

} // namespace unheap::vc
