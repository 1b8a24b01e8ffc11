#pragma once

#include "Build.h"

#include <map>

namespace unheap::lower {

/// A linked stack of blocks in which a function saves variables.
class FrameStack {
public:
  /// Each of `variables` gets a slot. The stack's own variables become locals of `function`.
  FrameStack(Program &program, Function &function, const std::vector<VarId> &variables);

  /// Lets `guest` use the slot of `owner`, which has the same type. No frame may hold both.
  void share(VarId owner, VarId guest) { offsets_[guest] = offsets_.at(owner); }

  Expr isEmpty() const;
  void clear(Block &out, Location location) const { out.emplace_back(Assign{top_, nullPointer()}, location); }
  void push(const std::vector<VarId> &variables, Block &out, Location location) const;
  void peek(VarId variable, Block &out, Location location) const;
  void pop(const std::vector<VarId> &variables, Block &out, Location location) const;

private:
  Expr slotOf(VarId frame, VarId variable) const;

  const Program &program_;
  VarId top_;
  VarId frame_;
  VarId bit_;
  ShapeId shape_;
  std::map<VarId, std::uint64_t> offsets_;
};

} // namespace unheap::lower
