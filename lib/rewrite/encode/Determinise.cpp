#include "Determinise.h"

#include "Cycles.h"
#include "unheap/ir/Walk.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/STLExtras.h>

namespace unheap::encode {
using namespace ir;
namespace {

bool isRead(const Stmt *statement) { return statement->is<Read>(); }

/// The nodes from whose end a read can be reached.
Table<NodeId, bool> nodesBeforeReads(const Cfg &cfg) {
  Table<NodeId, bool> isBefore(cfg.size());
  std::vector<NodeId> pending;
  for (NodeId node : cfg.ids())
    if (llvm::any_of(cfg[node].statements, isRead))
      pending.push_back(node);
  while (!pending.empty()) {
    NodeId node = pending.back();
    pending.pop_back();
    for (NodeId predecessor : cfg[node].predecessors) {
      if (!isBefore[predecessor])
        pending.push_back(predecessor);
      isBefore[predecessor] = true;
    }
  }
  return isBefore;
}

enum class Frequency {
  Initial, ///< Once, as the only value that its variable ever has.
  AtMostOnce,
  Repeatedly,
};

/// How often each `Havoc` that a read can follow runs.
llvm::DenseMap<const Stmt *, Frequency> findDraws(const Program &program) {
  Cfg cfg(program.body());
  Table<NodeId, bool> onCycle = nodesOnCycles(cfg), isBeforeRead = nodesBeforeReads(cfg);
  llvm::DenseMap<const Stmt *, Frequency> draws;
  Table<VarId, unsigned> definitions(program.variables.size());
  for (NodeId node : cfg.ids()) {
    bool readFollows = isBeforeRead[node];
    for (const Stmt *statement : llvm::reverse(cfg[node].statements)) {
      readFollows |= isRead(statement);
      forEachTarget(*statement, [&](VarId target) { ++definitions[target]; });
      if (readFollows && statement->is<Havoc>())
        draws[statement] = onCycle[node] ? Frequency::Repeatedly : Frequency::AtMostOnce;
    }
  }
  Table<VarId, bool> isUsed(program.variables.size());
  for (const Stmt *statement : cfg[Cfg::entry].statements) {
    forEachUse(program, *statement, [&](VarId id) { isUsed[id] = true; });
    if (const auto *havoc = statement->as<Havoc>();
        draws.contains(statement) && definitions[havoc->target] == 1 && !isUsed[havoc->target])
      draws[statement] = Frequency::Initial;
  }
  return draws;
}

/// For each variable, whether more matters of it than whether it is 0.
Table<VarId, bool> findValuesThatMatter(const Program &program) {
  Table<VarId, bool> matters(program.variables.size());
  auto note = [&](const Expr &expr) {
    if (expr.isVariable() && expr.sort() == Sort::Int)
      matters[expr.variable()] = true;
  };
  forEachStatement(program.body(), [&](const Stmt &statement) {
    forEachExpr(statement, [&](const Expr &expr) {
      note(expr);
      forEachNode(expr, [&](const Expr &node) {
        if (node.op() != Op::Equal || !node.operand(1).isConstant(0))
          llvm::for_each(node.operands(), note);
      });
    });
  });
  return matters;
}

class Determiniser {
public:
  Determiniser(Declarations &declarations, std::optional<InputMode> mode)
      : declarations_(declarations), program_(declarations.program()), mode_(mode) {}

  Determinised run() {
    llvm::DenseMap<const Stmt *, Frequency> draws = findDraws(program_);
    if (mode_ == InputMode::History)
      valueMatters_ = findValuesThatMatter(program_);
    replaceStatements(program_.body(), [&](Stmt &statement, Block &out) {
      auto draw = draws.find(&statement);
      if (draw == draws.end() || !replace(statement, draw->second, out))
        out.push_back(std::move(statement));
    });
    return std::move(result_);
  }

private:
  struct InputArray {
    Expr elements;
    Expr position;
  };

  bool replace(const Stmt &statement, Frequency frequency, Block &out) {
    Code code(out, statement.location);
    const Havoc &havoc = *statement.as<Havoc>();
    if (mode_ && frequency != Frequency::Repeatedly && scalars_ < scalarLimit) {
      drawScalar(code, statement, frequency);
    } else if (mode_ == InputMode::Arrays) {
      InputArray array = arrayFor(havoc);
      narrow(code, havoc.target, select(array.elements, array.position));
      code.increment({array.position});
    } else if (mode_ == InputMode::Seed) {
      narrow(code, havoc.target, drawFromSeed(code));
    } else if (mode_ == InputMode::History && !valueMatters_[havoc.target]) {
      out.push_back(statement);
      record(code, toCondition(program_.ref(havoc.target)));
    } else {
      result_.undetermined = result_.undetermined.value_or(statement.location);
      return false;
    }
    return true;
  }

  void drawScalar(Code &code, Stmt statement, Frequency frequency) {
    ++scalars_;
    VarId &target = statement.as<Havoc>()->target;
    if (frequency != Frequency::Initial) {
      Expr input = declarations_.ghost("in_" + program_.variables[target].name, program_.variables[target].type);
      code.assign(program_.ref(target), input);
      target = input.variable();
    }
    result_.run.inputs.push_back(program_.ref(target));
    result_.prologue.push_back(std::move(statement));
  }

  /// An input is any integer, but its variable has a range.
  void narrow(Code &code, VarId target, const Expr &value) const {
    Type type = program_.variables[target].type;
    code.assume(inRange(type, value));
    code.add(Assign{target, type.sort == Sort::Bool ? toCondition(value) : value});
  }

  /// A nondet call has an array of its own, which keeps invariants simple. All other values share one.
  InputArray arrayFor(const Havoc &havoc) {
    if (havoc.origin == Origin::Input && arrays_ < arrayLimit) {
      ++arrays_;
      const Variable &target = program_.variables[havoc.target];
      return addArray(target.role == Role::User ? "in_" + target.name : "in", Origin::Input);
    }
    std::optional<InputArray> &shared = havoc.origin == Origin::Input ? otherInputs_ : uninitialised_;
    if (!shared)
      shared = havoc.origin == Origin::Input ? addArray("in_other", Origin::Input)
                                             : addArray("in_memory", Origin::Uninitialised);
    return *shared;
  }

  InputArray addArray(const std::string &name, Origin origin) {
    Expr elements = addInput(name, Type::stream(), origin);
    return {elements, declarations_.ghost(program_.variables[elements.variable()].name + "_pos")};
  }

  Expr addInput(const std::string &name, Type type, Origin origin) {
    Expr input = declarations_.ghost(name, type);
    result_.prologue.emplace_back(Havoc{.target = input.variable(), .origin = origin});
    return result_.run.inputs.emplace_back(input);
  }

  /// Appends a bit to the history, which starts at 1. Recording whole values would be exact too, but loses proofs.
  void record(Code &code, const Expr &choice) {
    Tuple &history = result_.run.history;
    if (history.empty()) {
      history.push_back(declarations_.ghost("history"));
      Code(result_.prologue).assign(history.front(), constant(1));
    }
    code.assign(history.front(), history.front() + history.front() + toInteger(choice));
  }

  Expr drawFromSeed(Code &code) {
    if (!seed_) {
      Expr initial = addInput("in", Type::unbounded(), Origin::Input);
      seed_ = declarations_.ghost("seed");
      drawn_ = declarations_.ghost("drawn");
      Code prologue(result_.prologue);
      prologue.assume(lessEqual(constant(0), initial));
      prologue.assign(*seed_, initial);
    }
    Expr bit = remainder(*seed_, constant(2));
    auto shift = [&] { code.assign(*seed_, divide(*seed_, constant(2))); };
    code.assign(drawn_, -bit);
    shift();
    code.loopWhile(equal(bit, constant(1)), [&] {
      shift();
      code.assign(drawn_, drawn_ * constant(2) + bit);
      shift();
    });
    shift();
    return drawn_;
  }

  // Every access passes every input, so without limits the output would be quadratic.
  static constexpr unsigned scalarLimit = 16;
  static constexpr unsigned arrayLimit = 8;

  Declarations &declarations_;
  Program &program_;
  std::optional<InputMode> mode_;
  Determinised result_;
  Table<VarId, bool> valueMatters_;
  unsigned scalars_ = 0;
  unsigned arrays_ = 0;
  std::optional<InputArray> otherInputs_;
  std::optional<InputArray> uninitialised_;
  std::optional<Expr> seed_;
  Expr drawn_;
};

} // namespace

Determinised determinise(Declarations &declarations, std::optional<InputMode> mode) {
  return Determiniser(declarations, mode).run();
}

} // namespace unheap::encode
