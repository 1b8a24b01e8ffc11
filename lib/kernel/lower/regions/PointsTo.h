#pragma once

#include "Offsets.h"

#include <llvm/ADT/DenseMap.h>

namespace unheap::lower {

/// One or more allocation sites of the same kind, which the analysis does not tell apart.
enum class SiteId : std::uint32_t {};

struct Target {
  SiteId site;
  Offsets offsets;
};

/// The values that a pointer may have. For an integer, `others` holds them all.
struct Pointees {
  llvm::SmallVector<Target, 1> targets;
  Offsets others; ///< The offsets that it may have while it points to no object.

  static Pointees null() { return {{}, Offsets::exactly(0)}; }
  bool anySite(llvm::function_ref<bool(SiteId)> test) const {
    return std::ranges::any_of(targets, [&](const Target &target) { return test(target.site); });
  }
};

/// The loads and stores of one type at the same offsets of a site.
struct Usage {
  Offsets offsets;
  Type type;
  bool isStored = false;
  Pointees stored;
};

struct Site {
  const Allocate *allocation = nullptr; ///< The first one; they agree in shape, storage and constant size.
  Offsets size;
  bool isMerged = false;
  std::vector<Usage> usages;

  std::optional<Integer> constantSize() const {
    return allocation->size.isConstant() ? std::optional(allocation->size.value()) : std::nullopt;
  }
  bool isEmptyVariable() const { return allocation->storage != Storage::Heap && constantSize() == 0; }
};

/// The bytes of an access. A frame may also hold unbounded integers, which have no size of their own.
inline unsigned widthOf(const Program &program, Type type) { return std::max(program.bytesOf(type), 1U); }

/// A flow-insensitive, field-sensitive analysis of a memory-level program of one function, which must outlive it. It is
/// based on inclusion, but merges sites of one kind as soon as a pointer may reach several, which keeps the sets small.
/// It leaves out accesses that are certainly invalid.
class PointsTo {
public:
  explicit PointsTo(const Program &program);

  /// What a pointer, or an integer, may be wherever it is read. Each site is named once, and by its representative.
  Pointees valueOf(const Expr &expr) const;
  const Pointees &valueOf(VarId id) const { return variables_[id]; }

  SiteId siteOf(const Allocate &allocation) const { return representative(sites_.lookup(&allocation)); }
  const Site &operator[](SiteId id) const { return table_[id]; }
  /// The representatives, in the order of the source.
  std::vector<SiteId> sites() const;
  std::size_t siteCount() const { return table_.size(); }

  /// The offsets of a target at which `width` bytes may lie in the block.
  Offsets validOffsets(const Target &target, Integer width) const;
  /// Whether a pointer may lie more than `margin` before its block, and whether `width` bytes at it may reach beyond
  /// the block's end.
  static bool mayStartEarly(const Pointees &pointer, Integer margin = 0);
  bool mayEndLate(const Pointees &pointer, Integer width) const;
  /// Returns whether `into` grew.
  bool include(Pointees &into, const Pointees &more) const;

private:
  class Solver;

  SiteId representative(SiteId id) const;
  Offsets integerValueOf(const Expr &expr, int depth) const;

  Table<VarId, Pointees> variables_;
  Table<SiteId, Site> table_;
  mutable Table<SiteId, SiteId> mergedInto_;
  mutable Table<SiteId, std::size_t> lastPosition_; ///< Where `include` last put the site in a list of targets.
  llvm::DenseMap<const Allocate *, SiteId> sites_;
};

} // namespace unheap::lower
