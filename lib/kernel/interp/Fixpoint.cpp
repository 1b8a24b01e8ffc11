// A run is replayed from the list of its decisions. One that assumes a predicate waits there, and goes on once for each
// matching tuple, whenever that is asserted.
#include "unheap/kernel/interp/Fixpoint.h"

#include "unheap/ir/Walk.h"
#include "unheap/kernel/interp/Interpreter.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/STLExtras.h>

#include <map>
#include <numeric>

namespace unheap::interp {
namespace {

/// The values drawn, and the numbers of the tuples assumed, in the order of the run.
using Decisions = std::vector<Integer>;

/// The elements of streams that have been looked at. It stands for all streams that have those elements.
using StreamElements = std::map<std::pair<ir::VarId, Integer>, Integer>;

bool agree(const StreamElements &first, const StreamElements &second) {
  return llvm::all_of(first, [&](const auto &element) {
    auto other = second.find(element.first);
    return other == second.end() || other->second == element.second;
  });
}

struct AssertedTuple {
  std::vector<Integer> arguments;
  StreamElements streams;
  auto operator<=>(const AssertedTuple &) const = default;
};

/// The arguments of an assumption, without those that it is to find.
using TuplePattern = std::vector<std::optional<Integer>>;

/// The tuples of all predicates, and the runs that wait for more.
class Relations {
public:
  using Resume = llvm::function_ref<void(Decisions, std::size_t tuple)>;

  explicit Relations(const ir::Program &program) : relations_(program.predicates.size()) {}

  const AssertedTuple &tuple(std::size_t number) const { return *tuples_[number]; }

  void add(ir::PredicateId predicate, AssertedTuple tuple, Resume resume) {
    Relation &relation = relations_[predicate];
    auto [entry, isNew] = relation.numbers.try_emplace(std::move(tuple), tuples_.size());
    if (!isNew)
      return;
    tuples_.push_back(&entry->first);
    for (const std::vector<bool> &shape : relation.shapes) {
      Match &match = relation.matches[patternOf(entry->first, shape)];
      match.tuples.push_back(entry->second);
      for (const Waiter &waiter : match.waiters)
        if (agree(entry->first.streams, waiter.streams))
          resume(waiter.decisions, entry->second);
    }
  }

  /// Returns the tuples that match now. `add` resumes the run for later ones.
  std::vector<std::size_t> await(ir::PredicateId predicate, const TuplePattern &pattern, const Decisions &decisions,
                                 const StreamElements &streams) {
    Relation &relation = relations_[predicate];
    std::vector<bool> shape;
    for (const std::optional<Integer> &argument : pattern)
      shape.push_back(argument.has_value());
    if (relation.shapes.insert(shape).second)
      for (const auto &[known, number] : relation.numbers)
        relation.matches[patternOf(known, shape)].tuples.push_back(number);
    Match &match = relation.matches[pattern];
    match.waiters.push_back({decisions, streams});
    std::vector<std::size_t> found = match.tuples;
    std::erase_if(found, [&](std::size_t number) { return !agree(tuple(number).streams, streams); });
    return found;
  }

private:
  struct Waiter {
    Decisions decisions;
    StreamElements streams;
  };
  struct Match {
    std::vector<std::size_t> tuples;
    std::vector<Waiter> waiters;
  };
  struct Relation {
    std::map<AssertedTuple, std::size_t> numbers;
    std::set<std::vector<bool>> shapes; ///< Which arguments a pattern gives.
    std::map<TuplePattern, Match> matches;
  };

  static TuplePattern patternOf(const AssertedTuple &known, const std::vector<bool> &shape) {
    TuplePattern pattern(shape.size());
    for (std::size_t index = 0; index < shape.size(); ++index)
      if (shape[index])
        pattern[index] = known.arguments[index];
    return pattern;
  }

  Table<ir::PredicateId, Relation> relations_;
  std::vector<const AssertedTuple *> tuples_;
};

/// The choices that need not be enumerated, because an assumption is about to fix them.
class SolvedChoices {
public:
  explicit SolvedChoices(const ir::Program &program) {
    ir::Cfg cfg(program.body());
    for (ir::NodeId node : cfg.ids()) {
      std::map<ir::VarId, const ir::Stmt *> unused;
      for (const ir::Stmt *statement : cfg[node].statements) {
        if (const auto *assumption = statement->as<ir::AssumePredicate>())
          solveFor(*assumption, unused);
        ir::forEachUse(program, *statement, [&](ir::VarId id) { unused.erase(id); });
        ir::forEachTarget(*statement, [&](ir::VarId id) { unused.erase(id); });
        if (const auto *havoc = statement->as<ir::Havoc>(); havoc != nullptr && havoc->origin == ir::Origin::Choice) {
          if (program.variables[havoc->target].type.sort == ir::Sort::Stream)
            logs_.insert(havoc->target);
          else
            unused[havoc->target] = statement;
        }
      }
    }
  }

  bool isSolved(const ir::Stmt &havoc) const { return havocs_.contains(&havoc); }
  bool finds(const ir::AssumePredicate &assumption, std::size_t argument) const {
    return arguments_.contains({&assumption, argument});
  }
  /// Whether it is a stream that is no input, and whose elements are fixed by `assume(stream[index] == value)`.
  bool isLog(ir::VarId stream) const { return logs_.contains(stream); }

private:
  void solveFor(const ir::AssumePredicate &assumption, const std::map<ir::VarId, const ir::Stmt *> &unused) {
    for (auto [index, argument] : llvm::enumerate(assumption.arguments)) {
      if (argument.isVariable() && unused.contains(argument.variable()) &&
          llvm::count(assumption.arguments, argument) == 1) {
        havocs_.insert(unused.at(argument.variable()));
        arguments_.insert({&assumption, index});
      }
    }
  }

  llvm::DenseSet<const ir::Stmt *> havocs_;
  llvm::DenseSet<std::pair<const ir::AssumePredicate *, std::size_t>> arguments_;
  std::set<ir::VarId> logs_;
};

class FixpointExplorer final : Source, Oracle, Observer {
public:
  FixpointExplorer(const ir::Program &program, const FixpointBounds &bounds)
      : program_(program), bounds_(bounds), solved_(program), relations_(program) {}

  FixpointOutcome explore(ir::PropertySet properties) {
    Interpreter interpreter(program_);
    RunOptions options{.properties = properties, .maxSteps = bounds_.stepsPerRun, .observer = this, .oracle = this};
    FixpointOutcome result;
    pending_.emplace_back();
    for (std::uint64_t runs = 0; !pending_.empty() && runs < bounds_.runs; ++runs) {
      run_ = {.decisions = std::move(pending_.back())};
      pending_.pop_back();
      Outcome outcome = interpreter.run(*this, options);
      if (outcome.violation)
        result.violations.emplace(outcome.violation->property, outcome.violation->location.line);
      result.givesUp |= outcome.ending == Ending::GaveUp;
      result.isComplete &= outcome.ending != Ending::OutOfSteps;
    }
    result.isComplete &= pending_.empty();
    return result;
  }

private:
  struct Run {
    Decisions decisions;
    std::size_t taken = 0;
    StreamElements streams;
    unsigned nonZeroValues = 0;
  };

  bool isReplaying() const { return run_.taken < run_.decisions.size(); }

  void postpone(Decisions decisions, Integer next) {
    decisions.push_back(next);
    pending_.push_back(std::move(decisions));
  }

  /// Goes on with the first option, and leaves the others to later runs.
  Integer decide(llvm::function_ref<std::vector<Integer>()> listOptions) {
    if (!isReplaying()) {
      std::vector<Integer> options = listOptions();
      for (Integer option : llvm::drop_begin(options))
        postpone(run_.decisions, option);
      run_.decisions.push_back(options.front());
    }
    return run_.decisions[run_.taken++];
  }

  Integer decideValue(ir::Type type) {
    Integer value = decide([&] {
      std::vector<Integer> options{0};
      for (Integer option : bounds_.values)
        if (option != 0 && run_.nonZeroValues < bounds_.nonZeroValues &&
            (!type.isMachine() || type.wrap(option) == option))
          options.push_back(option);
      return options;
    });
    run_.nonZeroValues += value != 0 ? 1 : 0;
    return value;
  }

  Integer draw(const Draw &request) override {
    if (request.origin == ir::Origin::Choice)
      return solved_.isSolved(request.statement) ? 0 : decide([&] { return bounds_.choices; });
    if (bounds_.seeds == 0 || request.origin != ir::Origin::Input || request.type != ir::Type::unbounded())
      return decideValue(request.type);
    return decide([&] {
      std::vector<Integer> seeds(bounds_.seeds);
      std::iota(seeds.begin(), seeds.end(), 0);
      return seeds;
    });
  }

  Integer select(ir::VarId stream, Integer index) override {
    auto [element, isNew] = run_.streams.try_emplace({stream, index});
    if (isNew)
      element->second = decideValue(ir::Type::unbounded());
    return element->second;
  }

  void statement(const ir::Stmt &next, const State &state) override {
    if (const auto *assumption = next.as<ir::Assume>())
      appendToLogs(assumption->condition, state);
  }

  void appendToLogs(const ir::Expr &condition, const State &state) {
    if (condition.op() == ir::Op::And) {
      for (const ir::Expr &operand : condition.operands())
        appendToLogs(operand, state);
    } else if (condition.op() == ir::Op::Equal && condition.operand(0).op() == ir::Op::Select) {
      const ir::Expr &element = condition.operand(0);
      if (ir::VarId stream = element.operand(0).variable(); solved_.isLog(stream))
        run_.streams.try_emplace({stream, state.evaluate(element.operand(1)).number},
                                 state.evaluate(condition.operand(1)).number);
    }
  }

  void assertPredicate(const ir::AssertPredicate &assertion, std::span<const Integer> arguments) override {
    if (isReplaying())
      return;
    AssertedTuple tuple{{arguments.begin(), arguments.end()}, run_.streams};
    std::erase_if(tuple.streams, [&](const auto &element) {
      return !llvm::is_contained(assertion.arguments, program_.ref(element.first.first));
    });
    relations_.add(assertion.predicate, std::move(tuple),
                   [&](Decisions decisions, std::size_t number) { postpone(std::move(decisions), number); });
  }

  bool assumePredicate(const ir::AssumePredicate &assumption, std::span<const Integer> arguments,
                       State &state) override {
    std::vector<std::size_t> matches;
    if (!isReplaying()) {
      if (wasHereBefore(assumption, state))
        return false;
      TuplePattern pattern(arguments.begin(), arguments.end());
      for (std::size_t index = 0; index < pattern.size(); ++index)
        if (solved_.finds(assumption, index))
          pattern[index].reset();
      matches = relations_.await(assumption.predicate, pattern, run_.decisions, run_.streams);
      if (matches.empty())
        return false;
    }
    const AssertedTuple &tuple =
        relations_.tuple(static_cast<std::size_t>(decide([&] { return Decisions(matches.begin(), matches.end()); })));
    for (std::size_t index = 0; index < assumption.arguments.size(); ++index)
      if (solved_.finds(assumption, index))
        state.set(assumption.arguments[index].variable(), tuple.arguments[index]);
    for (const auto &element : tuple.streams)
      if (run_.streams.insert(element).second && element.second != 0)
        ++run_.nonZeroValues;
    return run_.nonZeroValues <= bounds_.nonZeroValues;
  }

  /// Under a coarse abstraction many runs reach each state, and one is enough. Only the integer level has no heap to
  /// compare.
  bool wasHereBefore(const ir::AssumePredicate &assumption, const State &state) {
    if (program_.level != ir::Level::Integers)
      return false;
    std::vector<Integer> values{run_.nonZeroValues};
    for (ir::VarId variable : program_.variables.ids())
      values.push_back(state.value(variable).number);
    return !visited_[&assumption].emplace(std::move(values), run_.streams).second;
  }

  const ir::Program &program_;
  const FixpointBounds &bounds_;
  SolvedChoices solved_;
  Relations relations_;
  std::vector<Decisions> pending_;
  llvm::DenseMap<const ir::AssumePredicate *, std::set<std::pair<std::vector<Integer>, StreamElements>>> visited_;
  Run run_;
};

} // namespace

FixpointOutcome leastFixedPoint(const ir::Program &program, ir::PropertySet properties, const FixpointBounds &bounds) {
  return FixpointExplorer(program, bounds).explore(properties);
}

} // namespace unheap::interp
