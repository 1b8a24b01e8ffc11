#include "Dominators.h"
#include "Facts.h"
#include "Simplify.h"

#include <llvm/ADT/STLExtras.h>

namespace unheap::optimise {
namespace {

bool isAtom(const Expr &expr) {
  if (expr.op() == Op::MakePointer)
    return expr.operand(0).isConstant() && expr.operand(1).isConstant();
  return expr.isConstant() || expr.isVariable();
}

/// Whether the statement is `i = 0`, `i = i + 1` or the like.
bool keepsNonNegative(const Stmt &statement) {
  const auto *assign = statement.as<Assign>();
  if (assign == nullptr)
    return false;
  const Expr &value = assign->value;
  bool addsToItself =
      value.op() == Op::Add && value.operand(0).isVariable() && value.operand(0).variable() == assign->target;
  const Expr &step = addsToItself ? value.operand(1) : value;
  return step.isConstant() && step.value() >= 0;
}

/// Walks the dominator tree as the renaming of SSA form does, forgetting a variable wherever it would have a phi.
/// Each field counts as one more variable, which a `Write` sets.
class Propagator {
public:
  Propagator(Program &program, const Cfg &cfg, const SimplifyRules &rules)
      : program_(program), rules_(rules), cfg_(cfg), dominators_(cfg_), count_(numberFields()), facts_(program, count_),
        reads_(count_), copies_(count_), meetings_(cfg_.size()), arrivals_(cfg_.size()) {}

  bool run() {
    findMeetings();
    struct Visit {
      NodeId node;
      std::optional<Facts::Mark> rewindTo;
    };
    for (std::vector<Visit> pending{{Cfg::entry, std::nullopt}}; !pending.empty();) {
      Visit next = pending.back();
      pending.pop_back();
      if (next.rewindTo)
        facts_.rewind(*next.rewindTo);
      if (pending.empty())
        facts_.dropMarks();
      visit(next.node);
      for (NodeId child : llvm::reverse(dominators_.children(next.node)))
        pending.push_back({child, facts_.mark()});
    }
    return changed_;
  }

private:
  struct Arrivals {
    std::size_t count = 0;
    std::vector<Interval> ranges; ///< For each variable that meets here.
  };
  static constexpr std::size_t mostArrivals = 8;

  std::size_t numberFields() {
    std::size_t count = indexOf(loopRound()) + 1;
    for (const Region &region : program_.regions) {
      firstField_.add(count);
      count += region.fields.size();
    }
    return count;
  }

  /// Changes at each loop head. Contents of fields lapse with it, or the loop would have more live variables.
  VarId loopRound() const { return static_cast<VarId>(program_.variables.size()); }
  VarId standIn(RegionId region, FieldId field) const {
    return static_cast<VarId>(firstField_[region] + indexOf(field));
  }

  Expr contents(const Place &place, FieldId field) const {
    return application(0, {variable(standIn(place.region, field), {}), variable(loopRound(), {}), place.address,
                           place.index.value_or(place.address)});
  }

  void forEachChange(const Stmt &statement, llvm::function_ref<void(VarId)> visit) const {
    forEachDefinition(program_, statement, visit);
    if (const auto *write = statement.as<Write>())
      for (const FieldValue &value : write->values)
        visit(standIn(write->place.region, value.field));
  }

  void findMeetings() {
    Table<VarId, Dominators::Nodes> setIn(count_);
    Table<VarId, bool> mayBeNegative(count_);
    auto countRead = [&](VarId id) { ++reads_[id]; };
    for (NodeId node : cfg_.ids()) {
      for (const Stmt *statement : cfg_[node].statements) {
        forEachUse(program_, *statement, countRead);
        forEachChange(*statement, [&](VarId id) {
          setIn[id].push_back(node);
          mayBeNegative[id] = mayBeNegative[id] || !keepsNonNegative(*statement);
        });
      }
      if (cfg_[node].branch != nullptr)
        forEachVariable(cfg_[node].condition(), countRead);
      if (cfg_[node].isLoopHead) {
        meetings_[node].push_back(loopRound());
        setIn[loopRound()].push_back(node);
      }
    }
    for (VarId id : program_.variables.ids()) {
      Type type = program_.variables[id].type;
      if (setIn[id].empty() && reads_[id] > 0 && type.sort != Sort::Stream)
        facts_.equate(id, zeroOf(type));
      else if (!mayBeNegative[id] && type.sort == Sort::Int)
        facts_.declareNonNegative(id);
    }
    for (VarId id : setIn.ids())
      dominators_.forEachMeeting(std::move(setIn[id]), [&](NodeId node) { meetings_[node].push_back(id); });
  }

  void visit(NodeId id) {
    const CfgNode &node = cfg_[id];
    for (VarId changed : meetings_[id])
      facts_.forget(changed);
    restrictToArrivals(id);
    if (node.predecessors.size() == 1)
      if (const CfgNode &before = cfg_[node.predecessors.front()]; before.branch != nullptr)
        facts_.assume(before.condition(), before.successors.front() == id);
    lastSet_.reset();
    for (const Stmt *statement : node.statements) {
      rewrite(editable(statement));
      learn(*statement);
      lastSet_.reset();
      forEachTarget(*statement, [&](VarId target) { lastSet_ = target; });
    }
    if (node.branch != nullptr)
      rewrite(editable(node.branch));
    else if (!node.successors.empty())
      noteArrival(node.successors.front());
  }

  bool isInteger(VarId id) const { return id < loopRound() && program_.variables[id].type.sort == Sort::Int; }

  void noteArrival(NodeId id) {
    if (cfg_[id].isLoopHead || cfg_[id].predecessors.size() > mostArrivals)
      return;
    Arrivals &arrivals = arrivals_[id];
    arrivals.ranges.resize(meetings_[id].size(), {Interval::infinity, -Interval::infinity});
    ++arrivals.count;
    for (auto [changed, hull] : llvm::zip(meetings_[id], arrivals.ranges))
      if (isInteger(changed))
        hull = join(hull, facts_.rangeOf(changed));
  }

  /// Where paths join, a variable lies in the hull of its ranges on those paths.
  void restrictToArrivals(NodeId id) {
    if (arrivals_[id].count == cfg_[id].predecessors.size())
      for (auto [changed, hull] : llvm::zip(meetings_[id], arrivals_[id].ranges))
        if (isInteger(changed))
          facts_.restrict(changed, hull);
    arrivals_[id] = {};
  }

  void rewrite(Stmt &statement) {
    forEachMutableExpr(statement, [&](Expr &expr) {
      Expr simpler = facts_.simplified(expr);
      changed_ |= simpler.identity() != expr.identity();
      expr = std::move(simpler);
    });
    if (const auto *read = statement.as<Read>(); read != nullptr && read->targets.size() == 1) {
      if (std::optional<Expr> known = facts_.recall(contents(read->place, read->targets.front().field))) {
        statement.kind = Assign{read->targets.front().target, facts_.simplified(*known)};
        changed_ = true;
      }
    } else if (auto *tracked = statement.as<AssertTracked>()) {
      dropNeedlessRoots(tracked->roots);
    }
  }

  void dropNeedlessRoots(std::vector<Root> &roots) const {
    std::vector<Root> kept;
    for (Root &root : roots) {
      auto isSame = [&](const Root &other) { return other.region == root.region && other.address == root.address; };
      if (facts_.rangeOf(root.address).high > 0 && std::ranges::none_of(kept, isSame))
        kept.push_back(std::move(root));
    }
    roots = std::move(kept);
  }

  /// Before a variable is set, its copy inherits what is known of the old value.
  void bequeath(VarId id) {
    if (!copies_[id] || !facts_.isCopyOf(*copies_[id], id))
      return;
    facts_.restrict(*copies_[id], facts_.rangeOf(id));
    std::optional<RegionId> region = program_.variables[id].pointsTo;
    if (!region || program_.level != Level::Objects)
      return;
    Expr old = program_.ref(id), copy = program_.ref(*copies_[id]);
    Expr counter = program_.ref(program_.regions[*region].counter);
    if (facts_.simplified(lessEqual(old, counter)).isTrue())
      facts_.assume(lessEqual(copy, counter));
    for (FieldId field : program_.regions[*region].fields.ids())
      if (!program_.regions[*region].fields[field].perElement)
        if (std::optional<Expr> known = facts_.recall(contents({*region, old, std::nullopt}, field)))
          facts_.remember(contents({*region, copy, std::nullopt}, field), *known);
  }

  void learn(const Stmt &statement) {
    forEachTarget(statement, [&](VarId id) { bequeath(id); });
    if (const auto *assign = statement.as<Assign>())
      return learnAssignment(*assign);
    forEachChange(statement, [&](VarId id) { facts_.forget(id); });
    if (const auto *assumption = statement.as<Assume>()) {
      facts_.assume(assumption->condition);
    } else if (const auto *check = statement.as<Assert>()) {
      if (!rules_.checked || rules_.checked->contains(check->property))
        facts_.assume(check->condition);
    } else if (const auto *allocation = statement.as<Allocate>()) {
      facts_.assume(equal(program_.ref(allocation->target), nullPointer()), false);
    } else if (const auto *creation = statement.as<New>()) {
      learnCreation(*creation);
    } else if (const auto *read = statement.as<Read>()) {
      learnRead(*read);
    } else if (const auto *write = statement.as<Write>()) {
      for (const auto &[field, value] : write->values)
        if (isAtom(value))
          facts_.remember(contents(write->place, field), value);
    }
  }

  void learnAssignment(const Assign &assign) {
    const Expr &value = assign.value;
    if (value.isVariable() && value.variable() == assign.target)
      return;
    std::optional<Interval> range;
    if (value.sort() == Sort::Int)
      range = facts_.rangeOf(value);
    facts_.forget(assign.target);
    Expr target = program_.ref(assign.target);
    if (range)
      facts_.restrict(assign.target, *range);
    if (mentions(value, assign.target))
      return;
    bool isTemporary = program_.variables[assign.target].role == Role::Temporary;
    bool copiesTemporary = value.isVariable() && !isTemporary &&
                           program_.variables[value.variable()].role == Role::Temporary &&
                           value.type() == target.type();
    // Names need not be unique yet, so a temporary that will stand for the user's variable can take its name.
    if (copiesTemporary && lastSet_ != value.variable() && program_.level == Level::Memory &&
        program_.variables[assign.target].role == Role::User)
      program_.variables[value.variable()] = program_.variables[assign.target];
    if (copiesTemporary && lastSet_ == value.variable())
      facts_.equate(value.variable(), target);
    else if (isAtom(value) || (isTemporary && hasAtMostNodes(value, reads_[assign.target] <= 1 ? 40 : 3)))
      facts_.equate(assign.target, value);
    if (value.isVariable() && value.sort() == Sort::Int)
      copies_[value.variable()] = assign.target;
  }

  void learnCreation(const New &creation) {
    const Region &region = program_.regions[creation.region];
    Expr address = program_.ref(creation.target);
    facts_.restrict(creation.target, {.low = 1});
    facts_.assume(lessEqual(address, program_.ref(region.counter)));
    for (const auto &[field, value] : creation.values)
      if (!region.fields[field].perElement && isAtom(value) && value != address &&
          value != program_.ref(region.counter))
        facts_.remember(contents({creation.region, address, std::nullopt}, field), value);
  }

  void learnRead(const Read &read) {
    for (const FieldTarget &target : read.targets)
      if (mentions(contents(read.place, target.field), target.target))
        return;
    for (const auto &[field, target] : read.targets)
      facts_.remember(contents(read.place, field), program_.ref(target));
  }

  Program &program_;
  const SimplifyRules &rules_;
  const Cfg &cfg_;
  Dominators dominators_;
  Table<RegionId, std::size_t> firstField_;
  std::size_t count_;
  Facts facts_;
  Table<VarId, unsigned> reads_;
  Table<VarId, std::optional<VarId>> copies_; ///< The variable that was last set to each one.
  Table<NodeId, std::vector<VarId>> meetings_;
  Table<NodeId, Arrivals> arrivals_;
  std::optional<VarId> lastSet_; ///< By the statement just before, which can then set the user's variable instead.
  bool changed_ = false;
};

} // namespace

bool propagate(Program &program, const Cfg &cfg, const SimplifyRules &rules) {
  return Propagator(program, cfg, rules).run();
}

} // namespace unheap::optimise
