#pragma once

#include "Build.h"
#include "unheap/ir/Cfg.h"

namespace unheap::lower {

/// The variables that may be read later, at one point of a backward walk.
class LiveSet {
public:
  explicit LiveSet(std::size_t variables) : epochs_(variables) {}

  bool contains(VarId id) const { return epochs_[id] >= epoch_; }
  /// In ascending order, without those that are pinned.
  std::vector<VarId> members() const;
  /// In any order, and some more than once.
  template <typename List> void appendTo(List &result) const {
    std::ranges::copy_if(inserted_, std::back_inserter(result), [&](VarId id) { return contains(id); });
  }

  /// Makes the variable a member for good.
  void pin(VarId id) { epochs_[id] = pinned; }
  void insert(VarId id) {
    if (contains(id))
      return;
    epochs_[id] = epoch_;
    inserted_.push_back(id);
  }
  void erase(VarId id) { epochs_[id] = epochs_[id] == pinned ? pinned : 0; }
  void clear() {
    ++epoch_;
    inserted_.clear();
  }

private:
  static constexpr unsigned pinned = ~0U;

  Table<VarId, unsigned> epochs_;
  std::vector<VarId> inserted_;
  unsigned epoch_ = 1;
};

/// Visits the reachable statements that do not jump, backwards, each with the variables that may be live after it. The
/// visitor may drop a statement's reads. Returns the variables that are live at the start.
std::vector<VarId> forEachWithLiveness(const Program &program, const Cfg &cfg,
                                       llvm::function_ref<void(const Stmt &, const LiveSet &)> visit);

} // namespace unheap::lower
