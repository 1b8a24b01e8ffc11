#pragma once

#include "Executor.h"
#include "Findings.h"

namespace unheap::search {

/// Depth-first symbolic execution, in rounds with growing bounds on the forks and the work of a path.
class Explorer final : private Executor::Search {
public:
  Explorer(const interp::Interpreter &interpreter, ir::PropertySet properties, Findings &findings);

  /// Goes on for a short while, and returns what that cost in steps.
  std::uint64_t advance();

  /// Whether another round would show nothing new.
  bool isFinished() const { return isFinished_; }
  /// Why the paths explored may not be all, or not all harmless. When finished without one, the program is safe.
  const std::optional<std::string> &gap() const { return gap_; }
  /// The greatest `Path::length` of the last round.
  Integer longestPath() const { return round_.longestPath; }
  /// How far the search has come, in words.
  std::string coverage() const;

private:
  struct Round {
    std::uint64_t firstWork = 0;
    std::uint64_t paths = 0;
    std::uint64_t workOnLongPaths = 0;
    Integer longestPath = 0;
    bool reachedDepthLimit = false;
    bool reachedWorkLimit = false;
  };

  Path &path() override { return path_; }
  PathCondition &condition() override { return path_.condition; }
  bool decide(const Term &condition, Deepens deepens) override;
  Integer concretise(const Term &term) override;
  bool assume(const Term &condition) override;
  [[noreturn]] void abandon(const std::string &reason) override { throw AbandonedPath{reason}; }
  void noteInvalidAccess() override;
  void noteGap(const std::string &reason) override;

  bool narrow(PathCondition &narrowed, const ir::Expr &condition);
  void postpone(PathCondition condition, bool isDeeper);
  void spend(std::uint64_t work);
  /// False once the present path has ended or met a bound.
  bool stepPath();
  void endPath();
  interp::Outcome replay(bool reusesAddresses = false);
  void takeNextPath();
  void startNextRound();

  const interp::Interpreter &interpreter_;
  ir::PropertySet properties_;
  Findings &findings_;
  Executor executor_;
  PathSolver solver_;

  Path path_;
  std::vector<Path> postponed_;
  std::size_t postponedWeight_ = 0;

  unsigned depthLimit_ = 4;
  unsigned depthIncrement_ = 2;
  std::uint64_t workLimit_ = 50'000;
  std::uint64_t work_ = 0;
  std::uint64_t pathFirstWork_ = 0;
  std::uint64_t previousRoundWork_ = 0;
  Round round_;
  std::string coverage_;
  std::optional<std::string> gap_;
  bool isFinished_ = false;
};

} // namespace unheap::search
