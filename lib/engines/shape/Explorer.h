#pragma once

#include "Disjunct.h"
#include "Tries.h"
#include "unheap/kernel/proof/ShapeProof.h"

namespace unheap::shape {

/// What all tries know of the program's text.
struct Study {
  explicit Study(const ir::Program &program) : routines(program), units(program) {}

  Routines routines;
  Effects effects{routines};
  Units units;
};

/// Runs the program on symbolic heaps, and adds or weakens states until every path ends in one.
class Explorer : Guide {
public:
  Explorer(const Study &study, ir::PropertySet properties, const Tactics &tactics);

  /// Goes on for so much effort, less what its last run took beyond its share. Throws an `Alarm` when it has failed.
  std::optional<proof::ShapeProof> advance(std::uint64_t effort);
  /// The place with the most states.
  ir::Location busiestPlace();
  const Tactics &tactics() const { return tactics_; }
  void addTo(Sightings &sightings) const;

private:
  /// The start of the program stands where a state would.
  using Source = std::optional<StateId>;
  struct Abandoned {};
  /// A loop, or the place after a call.
  struct Junction {
    std::uint32_t number;
    bool hasStates = false;
    std::set<Source> passedFrom;
  };

  bool arrive(Path &path) override;
  std::uint32_t labelOf(const Path &path, const ir::Allocate &allocation, const Expr &size) override;
  void noteAccess(const Block &block, const Expr &offset, ir::Type type) override;
  void noteCopy(const Block &to, const Expr &toOffset, const Block &from, const Expr &fromOffset,
                const Expr &size) override {
    kinds_.noteCopy(to, toOffset, from, fromOffset, size);
  }
  void noteLoad(const Block &block, const Expr &offset) override;
  void tick() override;

  std::optional<ir::FunctionId> summarisedFunction();
  void startAfresh();
  std::uint64_t effortOnPaths();
  std::uint64_t effortSpent() { return effortOnPaths() + spentOnHeaps_; }
  void run(Source source);
  void schedule(Source source);
  bool countsByConstants(const Path &path) const;
  bool scansConstant(const Path &path) const;
  Junction *junctionWithoutStates(const Path &path);
  [[noreturn]] void giveStates(Junction &junction);
  Junction &bestJoin(Junction &crowded);
  bool passesCall(const Path &path);
  bool unrolls(Path &path);
  StateId stateFor(const Sketch &sketch, bool isCall);
  Match matchEntry(const Path &path, const State &entry, const Way &way);
  State &stateOf(StateId id) { return disjuncts_[indexOf(id)].state; }
  std::vector<Way> &waysFrom(Source source) { return source ? stateOf(*source).ways : waysFromStart_; }
  std::vector<StateId> reachableStates();
  bool scheduleUnsettled();

  const Routines &routines_;
  Kinds kinds_;
  Grammar grammar_{kinds_};
  Executor executor_;
  Tactics tactics_;
  Knowledge knowledge_;
  std::mt19937 random_;
  std::uint64_t spentOnPaths_ = 0, spentOnHeaps_ = 0, spentBeforeRun_ = 0, allowance_ = 0;
  std::optional<Path> start_;
  bool hasSummaries_ = false;

  std::map<std::vector<Position>, Junction> junctions_;
  std::map<std::uint32_t, unsigned> passes_;

  std::deque<Disjunct> disjuncts_;
  std::vector<Way> waysFromStart_;
  std::map<std::pair<std::size_t, std::optional<StateId>>, std::vector<StateId>> bySkeleton_;
  std::map<StateId, std::vector<StateId>> exits_;
  std::map<StateId, std::set<Source>> callers_;
  std::deque<Source> due_{std::nullopt};
  Source source_;
  /// Runs are numbered. A state is settled if its last run began after the last change to any that it leads to.
  std::uint64_t runs_ = 0;
  std::map<Source, std::uint64_t> lastRun_;
  std::map<StateId, std::uint64_t> lastChange_;
};

} // namespace unheap::shape
