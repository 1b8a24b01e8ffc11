#pragma once

#include "Build.h"
#include "unheap/ir/Cfg.h"

namespace unheap::lower {

/// The variables that may be read later, at one point of a backward walk.
class LiveSet {
public:
  explicit LiveSet(std::size_t variables) : epochs_(variables) {}

  bool contains(VarId id) const { return epochs_[id] == epoch_; }
  /// In ascending order.
  std::vector<VarId> members() const;
  /// In any order, and some more than once.
  void appendTo(std::vector<VarId> &result) const;

  void insert(VarId id) {
    if (std::exchange(epochs_[id], epoch_) != epoch_)
      inserted_.push_back(id);
  }
  void erase(VarId id) { epochs_[id] = 0; }
  void clear() {
    ++epoch_;
    inserted_.clear();
  }

private:
  Table<VarId, unsigned> epochs_;
  std::vector<VarId> inserted_;
  unsigned epoch_ = 1;
};

/// Visits the reachable statements that do not jump, backwards, each with the variables that are live after it. The
/// visitor may drop a statement's reads. Returns the variables that are live at the start.
std::vector<VarId> forEachWithLiveness(const Program &program, const Block &body,
                                       llvm::function_ref<void(const Stmt &, const LiveSet &)> visit);

} // namespace unheap::lower
