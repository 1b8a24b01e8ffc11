#pragma once

#include "Variant.h"
#include "unheap/kernel/interp/Interpreter.h"

#include <llvm/ADT/DenseSet.h>

namespace unheap::verify {

/// Whether some run does a thing at one of some statements.
struct Question {
  enum class Kind {
    Reaches,
    Passes, ///< An assumption.
    Fails,  ///< An assumption.
  };
  Kind kind = Kind::Reaches;
  std::vector<const ir::Stmt *> statements;
  std::optional<bool> answer;
};

/// What real runs of a program have been seen to do.
class Runs : interp::Observer {
public:
  explicit Runs(const engine::Problem &problem) : problem_(problem), interpreter_(problem.program) {}

  /// Makes random runs, until there is no more to see or a fixed effort is spent.
  void sample(llvm::function_ref<bool()> hasSeenEnough);
  /// Answers by random runs, and then by the engines. Those take for granted that no assertion fails.
  void answer(llvm::ArrayRef<Question *> questions, const Prober &prober);

  bool hasReached(const ir::Stmt &statement) const { return seen_.contains({&statement, Question::Kind::Reaches}); }
  /// The first place at which a run met what is not modelled, and what that was.
  const std::optional<std::pair<ir::Location, std::string>> &gap() const { return gap_; }

  struct Ending {
    interp::Ending kind;
    const ir::Stmt *last;
    ir::Location location;
  };
  const std::vector<Ending> &endings() const { return endings_; }

private:
  using Deed = std::pair<const ir::Stmt *, Question::Kind>;

  std::uint64_t run(interp::Source &source, std::uint64_t maxSteps);
  bool answerFromRuns(llvm::ArrayRef<Question *> questions) const;
  ir::Program variantFor(llvm::ArrayRef<Question *> open) const;

  void statement(const ir::Stmt &statement, const interp::State &state) override;
  void branch(const ir::Stmt &statement, bool, const interp::State &) override;

  const engine::Problem problem_;
  interp::Interpreter interpreter_;
  std::set<Deed> seen_;
  std::vector<Deed> new_; ///< Of the present run, which may turn out to be no real one.
  llvm::DenseSet<const ir::Stmt *> met_;
  const ir::Stmt *last_ = nullptr;
  std::optional<std::pair<ir::Location, std::string>> gap_, unmodelled_;
  std::vector<Ending> endings_;
};

} // namespace unheap::verify
