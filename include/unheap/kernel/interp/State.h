#pragma once

#include "unheap/ir/Program.h"

namespace unheap::interp {

/// Blocks are numbered 1, 2, 3, ... in allocation order. No block below 1 holds an object.
using BlockId = std::int32_t;

/// The kinds of arbitrary value that a value was computed from, as a set of bits.
using Taint = std::uint8_t;
inline constexpr Taint uninitialisedTaint = 1;
inline constexpr Taint unmodelledTaint = 2;
inline constexpr Taint inputTaint = 4;
inline constexpr Taint unspecifiedTaint = 8; ///< Only from a choice that is not the usual one.

struct Value {
  /// An integer, 0 or 1 for a condition, the offset of a pointer, or the `VarId` that a stream came from.
  Integer number = 0;
  /// A pointer's block. An integer has one while it is an untouched copy of some of a pointer's bytes.
  BlockId block = 0;
  Taint taint = 0;
  std::uint8_t firstByte = 0; ///< For such an integer: where in the pointer it starts.
  std::uint8_t byteCount = 0; ///< For such an integer: how many bytes it has.
  bool negativeOffset : 1 = false;
  bool isUnsigned : 1 = false; ///< For such an integer: whether it was loaded without a sign.
  /// For such an integer: the offset of that pointer, if it was whole.
  std::optional<std::int32_t> pointerOffset;
};

struct BlockInfo {
  const ir::Allocate *allocation = nullptr;
  Integer size = 0;
  std::uint32_t alignment = 1;
  ir::Location allocatedAt;
  ir::Location endedAt; ///< Where it was freed, or went out of scope.
  std::uint64_t allocatedStep = 0;
  std::uint64_t endedStep = 0;
  bool isLive = true;
  bool isReadOnly = false;
};

struct StoredPointer {
  Integer offset; ///< Where it lies in its block.
  Value pointer;
};

/// A run in progress.
class State {
public:
  virtual ~State() = default;

  /// A local has its value in the innermost call of its function, and is 0 when there is none.
  virtual Value value(ir::VarId variable) const = 0;
  virtual void set(ir::VarId variable, Integer number) = 0;
  virtual Value evaluate(const ir::Expr &expr) const = 0;

  /// The statements and branches begun so far.
  virtual std::uint64_t steps() const = 0;
  virtual ir::FunctionId function() const = 0;
  /// The active functions, outermost first.
  virtual std::vector<ir::FunctionId> callStack() const = 0;
  virtual std::size_t callDepth() const = 0;
  /// Of the present statement, or of the user's call when that lies in the C library.
  virtual ir::Location location() const = 0;

  // At the object level. Looking draws nothing: an uninitialised value that the run has not read is absent.
  virtual std::size_t objectCount(ir::RegionId region) const = 0;
  /// `index` is ignored unless the field is `perElement`. Absent, too, at an address that `New` has not returned.
  virtual std::optional<Integer> field(ir::RegionId region, Integer address, ir::FieldId field,
                                       Integer index = 0) const = 0;

  // At the memory level. A dead block has no contents.
  virtual BlockId blockCount() const = 0;
  virtual const BlockInfo &block(BlockId block) const = 0;
  virtual std::optional<Value> peek(BlockId block, Integer offset, ir::Type type) const = 0;
  /// The whole pointers to blocks above 0 that the block holds, by offset.
  virtual std::vector<StoredPointer> pointersIn(BlockId block) const = 0;
};

} // namespace unheap::interp
