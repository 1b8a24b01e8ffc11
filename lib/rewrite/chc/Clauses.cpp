#include "Flow.h"
#include "Paths.h"

#include "unheap/support/Error.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringSet.h>

namespace unheap::chc {

using namespace ir;

namespace {

// Each clause repeats its block so far, so bounded blocks keep the clauses linear in the size of the program.
// Saved proofs name the relations at the cuts: a change to these limits needs a new version of the proof format.
constexpr unsigned maxClausesInBlock = 16;
constexpr unsigned maxStepsInBlock = 2000;
constexpr std::size_t maxPremisesInBlock = 4;
constexpr std::size_t maxUnrolledNodes = 100'000;

/// A control relation, and the way to enter it.
struct Cut {
  RelationId relation;
  std::vector<VarId> parameters;
  Paths onward;
};

/// Runs the program symbolically in the order of its nodes, merging paths where they join. It cuts them, with a control
/// relation, at loop heads, where paths from different blocks join, and where a block has grown too large.
class ClauseBuilder {
public:
  ClauseBuilder(const Program &program, const ClauseOptions &options)
      : program_(program), options_(options), flow_(program) {}

  System build() && {
    for (const Predicate &predicate : program_.predicates)
      declare(predicate);
    jump(Cfg::entry, {});
    runNodes(Cfg::entry, static_cast<NodeId>(flow_.cfg().size() - 1));
    numberControlRelations();
    system_.variables = terms_.takeVariables();
    return std::move(system_);
  }

private:
  // ---- Relations ----

  void declare(const Predicate &predicate) {
    Relation relation{predicate.name};
    llvm::StringSet<> taken;
    for (const Predicate::Parameter &parameter : predicate.parameters) {
      std::string name = parameter.name.empty() ? "x" + std::to_string(taken.size()) : parameter.name;
      while (!taken.insert(name).second)
        name += '_';
      relation.parameters.push_back({name, parameter.type.sort});
    }
    system_.relations.add(std::move(relation));
  }

  void numberControlRelations() {
    llvm::StringSet<> taken;
    llvm::StringMap<unsigned> counts;
    for (Relation &relation : system_.relations) {
      if (relation.isControl)
        relation.name += std::to_string(++counts[relation.name]);
      while (!taken.insert(relation.name).second)
        relation.name += '_';
    }
  }

  /// A variable needs no parameter if it is not `changed` and, on all the paths, is one constant or a copy of another.
  Cut makeCut(const std::string &kind, Location location, llvm::ArrayRef<VarId> live,
              const std::vector<Paths> &arrivals, const std::set<VarId> &changed) {
    Cut cut{system_.relations.add({kind, {}, true, location})};
    cut.onward.start = Atom{cut.relation};
    std::unordered_map<Expr, VarId> holders;
    for (VarId id : live) {
      if (!changed.contains(id)) {
        const Expr &value = arrivals.front().values.at(id);
        VarId holder = holders.try_emplace(value, id).first->second;
        if (value.isConstant() && llvm::all_of(arrivals, [&](const Paths &p) { return p.values.at(id) == value; })) {
          cut.onward.values[id] = value;
          continue;
        }
        auto isCopy = [&](const Paths &p) { return p.values.at(id) == p.values.at(holder); };
        if (holder != id && llvm::all_of(arrivals, isCopy)) {
          cut.onward.values[id] = cut.onward.values.at(holder);
          continue;
        }
      }
      addParameter(cut, id);
    }
    for (const Paths &paths : arrivals)
      enter(cut, paths);
    return cut;
  }

  void addParameter(Cut &cut, VarId id) {
    const Variable &declared = program_.variables[id];
    Expr term = terms_.fresh(declared.name, declared.type.sort);
    system_.relations[cut.relation].parameters.push_back({declared.name, declared.type.sort});
    cut.parameters.push_back(id);
    cut.onward.start->arguments.push_back(term);
    cut.onward.values[id] = term;
  }

  void enter(const Cut &cut, const Paths &paths) {
    Atom head{cut.relation};
    for (VarId id : cut.parameters)
      head.arguments.push_back(paths.values.at(id));
    bool repeats = paths.start && paths.start->relation >= cut.relation;
    emit(paths.body(), head, repeats ? "the invariant is preserved" : "the invariant holds on arrival",
         system_.relations[cut.relation].location);
  }

  void emit(Clause clause, std::optional<Atom> head, std::string claim, Location location) {
    clause.head = std::move(head);
    clause.claim = std::move(claim);
    clause.location = location;
    terms_.addFacts(clause);
    system_.clauses.push_back(std::move(clause));
  }

  // ---- Control ----

  void runNodes(NodeId first, NodeId last) {
    for (NodeId node = first; node <= last; node = following(flow_.endOfLoop(node))) {
      if (flow_.cfg()[node].isLoopHead)
        runLoop(node);
      else
        runWaitingPaths(node);
    }
  }

  std::vector<Paths> takeArrivals(NodeId node) {
    auto entry = waiting_.extract(node);
    return entry ? std::move(entry.mapped()) : std::vector<Paths>();
  }

  bool hasWaitingPaths(NodeId first, NodeId last) const {
    auto next = waiting_.lower_bound(first);
    return next != waiting_.end() && next->first <= last;
  }

  void runWaitingPaths(NodeId node) {
    std::vector<Paths> arrivals = takeArrivals(node);
    if (arrivals.size() == 1)
      runNode(node, std::move(arrivals.front()));
    else if (!arrivals.empty())
      runNode(node, makeCut("join", locationOf(node), flow_.liveAt(node), arrivals, {}).onward);
  }

  void runLoop(NodeId head) {
    NodeId end = flow_.endOfLoop(head);
    if (!hasWaitingPaths(head, end) || unroll(head))
      return;
    llvm::ArrayRef<VarId> live = flow_.liveAt(head);
    // After a jump into the middle of the loop, the arrivals at its head say nothing about any variable.
    std::set<VarId> changed =
        hasWaitingPaths(following(head), end) ? std::set<VarId>(live.begin(), live.end()) : flow_.changedInLoop(head);
    const Cut &cut = openLoops_[head] = makeCut("loop", locationOf(head), live, takeArrivals(head), changed);
    ++loopsCut_;
    runNode(head, cut.onward);
    runNodes(following(head), end);
    openLoops_.erase(head);
  }

  /// Runs rounds of the loop until no path is left in it. If some are left, it undoes them all and returns false.
  bool unroll(NodeId head) {
    if (options_.unrolling == 0 || unrolledNodes_ > maxUnrolledNodes)
      return false;
    auto waitingBefore = waiting_;
    std::size_t relations = system_.relations.size();
    std::size_t clauses = system_.clauses.size();
    std::size_t loops = loopsCut_;
    NodeId end = flow_.endOfLoop(head);
    for (unsigned round = 0; round <= options_.unrolling && unrolledNodes_ <= maxUnrolledNodes; ++round) {
      unrolledNodes_ += indexOf(end) - indexOf(head) + 1;
      runWaitingPaths(head);
      runNodes(following(head), end);
      if (!hasWaitingPaths(head, head))
        return true;
      if (loopsCut_ != loops)
        break; // Each round would copy an inner loop.
    }
    waiting_ = std::move(waitingBefore);
    system_.relations.resize(relations);
    system_.clauses.resize(clauses);
    loopsCut_ = loops;
    return false;
  }

  void runNode(NodeId id, Paths paths) {
    const CfgNode &node = flow_.cfg()[id];
    std::vector<std::vector<VarId>> deaths = flow_.deathsIn(id);
    for (auto [statement, dying] : llvm::zip(node.statements, deaths)) {
      cutIfLarge(paths, *statement);
      if (!run(*statement, paths))
        return;
      for (VarId dead : dying)
        paths.values.erase(dead);
    }
    if (node.branch != nullptr) {
      cutIfLarge(paths, *node.branch);
      branch(node, std::move(paths));
    } else if (!node.successors.empty()) {
      jump(node.successors.front(), std::move(paths));
    }
  }

  void cutIfLarge(Paths &paths, const Stmt &next) {
    bool isLarge = paths.premises.size() >= maxPremisesInBlock || paths.clauses >= maxClausesInBlock ||
                   paths.steps >= maxStepsInBlock;
    ++paths.steps;
    bool addsNothing = (next.is<Assign>() || next.is<Stop>()) && paths.steps <= maxStepsInBlock;
    if (!isLarge || addsNothing || flow_.isInsideSmallBranch(next))
      return;
    auto ids = llvm::make_first_range(paths.values);
    paths = makeCut("block", next.location, llvm::to_vector(ids), {paths}, {}).onward;
  }

  void branch(const CfgNode &node, Paths paths) {
    Expr condition = paths.decide(valueOf(node.condition(), paths));
    if (condition.isConstant())
      return jump(node.successors[condition.isTrue() ? 0 : 1], std::move(paths));
    Paths otherwise = paths;
    paths.conditions.push_back(condition);
    otherwise.conditions.push_back(!condition);
    jump(node.successors[0], std::move(paths));
    jump(node.successors[1], std::move(otherwise));
  }

  void jump(NodeId target, Paths paths) {
    if (auto loop = openLoops_.find(target); loop != openLoops_.end())
      return enter(loop->second, paths);
    llvm::ArrayRef<VarId> live = flow_.liveAt(target);
    std::erase_if(paths.values, [&](const auto &entry) { return !std::ranges::binary_search(live, entry.first); });
    for (VarId id : live)
      if (!paths.values.contains(id))
        paths.values[id] = initialValue(program_.variables[id]);
    std::vector<Paths> &arrivals = waiting_[target];
    auto sibling = llvm::find_if(arrivals, [&](const Paths &other) { return other.sharesBlockWith(paths); });
    if (sibling == arrivals.end())
      arrivals.push_back(std::move(paths));
    else
      sibling->merge(std::move(paths), program_, terms_);
  }

  Location locationOf(NodeId id) const {
    const CfgNode &node = flow_.cfg()[id];
    if (node.location.line != 0)
      return node.location;
    for (const Stmt *statement : node.statements)
      if (statement->location.line != 0)
        return statement->location;
    return node.branch != nullptr ? node.branch->location : Location{};
  }

  // ---- Statements ----

  /// Returns whether any path goes on.
  bool run(const Stmt &statement, Paths &paths) {
    if (const auto *assign = statement.as<Assign>()) {
      Expr value = valueOf(assign->value, paths);
      paths.values[assign->target] = terms_.named(program_.variables[assign->target].name, value);
    } else if (const auto *havoc = statement.as<Havoc>()) {
      const Variable &target = program_.variables[havoc->target];
      const Expr &value = paths.values[havoc->target] = terms_.arbitrary(target.name, target.type);
      if (havoc->origin == Origin::Input)
        terms_.markAsInput(value);
    } else if (const auto *assumption = statement.as<Assume>()) {
      return paths.restrict(valueOf(assumption->condition, paths));
    } else if (const auto *assertion = statement.as<Assert>()) {
      return require(valueOf(assertion->condition, paths), claimOf(*assertion), statement.location, paths);
    } else if (const auto *giveUp = statement.as<GiveUp>()) {
      return require(boolean(false), "no run comes to this: " + giveUp->reason, statement.location, paths);
    } else if (const auto *assumed = statement.as<AssumePredicate>()) {
      paths.premises.emplace(premisesMet_++, atomOf(assumed->predicate, assumed->arguments, paths));
    } else if (const auto *asserted = statement.as<AssertPredicate>()) {
      emit(paths.body(), atomOf(asserted->predicate, asserted->arguments, paths), "the asserted predicate holds",
           statement.location);
      ++paths.clauses;
    } else if (!statement.is<Stop>() && !statement.is<Return>()) {
      internalError("Horn clauses need a program without calls and without a heap");
    }
    return true;
  }

  bool require(const Expr &condition, std::string claim, Location location, Paths &paths) {
    if (paths.decide(condition).isTrue())
      return true;
    Clause query = paths.body();
    if (!condition.isFalse())
      query.constraints.push_back(!condition);
    emit(std::move(query), std::nullopt, std::move(claim), location);
    ++paths.clauses;
    return paths.restrict(condition);
  }

  static std::string claimOf(const Assert &assertion) {
    std::string claim = std::string(nameOf(assertion.property)) + " holds";
    return assertion.message.empty() ? claim : claim + " (" + assertion.message + ")";
  }

  Atom atomOf(PredicateId predicate, const std::vector<Expr> &arguments, const Paths &paths) {
    Atom atom{static_cast<RelationId>(indexOf(predicate))};
    for (const Expr &argument : arguments)
      atom.arguments.push_back(valueOf(argument, paths));
    return atom;
  }

  Expr valueOf(const Expr &expr, const Paths &paths) { return evaluate(expr, paths.values, terms_); }

  Expr initialValue(const Variable &declared) {
    if (declared.type.sort == Sort::Stream)
      return terms_.fresh(declared.name, Sort::Stream);
    return declared.type.sort == Sort::Bool ? boolean(false) : constant(0);
  }

  const Program &program_;
  ClauseOptions options_;
  Flow flow_;
  Terms terms_;
  System system_;
  /// The paths that have reached a node that is still to run, merged within each block.
  std::map<NodeId, std::vector<Paths>> waiting_;
  /// The loops around the running node that have a relation.
  std::map<NodeId, Cut> openLoops_;
  std::size_t premisesMet_ = 0;
  std::size_t loopsCut_ = 0;
  std::size_t unrolledNodes_ = 0;
};

} // namespace

System clausesOf(const Program &program, const ClauseOptions &options) {
  return ClauseBuilder(program, options).build();
}

} // namespace unheap::chc
