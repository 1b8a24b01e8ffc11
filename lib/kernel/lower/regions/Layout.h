#pragma once

#include "PointsTo.h"

#include <map>

// Decides how blocks of bytes become records. All offsets here are counted in a region's layout: a block starts at its
// site's `shift`, which is chosen so that a pointer has the same offset in all the blocks that it may reach.
namespace unheap::lower {

/// What is known of a pointer, and so how it is stored: as an address, and an offset only where that varies.
struct PointerForm {
  std::optional<RegionId> region;
  Offsets inside;  ///< The offsets while it points to an object.
  Offsets outside; ///< The offsets while it does not.

  bool needsOffset() const { return inside.stride() != 0 || outside.stride() != 0; }
  /// A congruence that holds all offsets.
  Offsets all() const;
  /// What is stored for an offset, when `needsOffset`.
  Expr encode(const Expr &offset) const;
  Expr decode(const Expr &address, const std::optional<Expr> &stored) const;
};

using SiteList = llvm::SmallVector<SiteId, 2>;

/// Bytes that no access divides, in the blocks of those sites that some access does not tell apart.
struct Cell {
  SiteList sites;
  std::int64_t width = 0;
  std::optional<FieldId> bits;    ///< Where an integer lies here.
  std::optional<FieldId> address; ///< Where a pointer, or a piece of one, lies here.
  std::optional<FieldId> offset;
  /// Where both, or pieces, do: 0 for an integer, or else 1 plus the cell's position in the pointer.
  std::optional<FieldId> piece;
  PointerForm form;
};

/// Where an access starts: at an offset of the header, or at an offset of some element.
struct Position {
  bool inElement = false;
  std::int64_t offset = 0;
  auto operator<=>(const Position &) const = default;
};

struct Layout {
  std::vector<SiteId> sites;
  std::map<Position, std::vector<Cell>> cells;

  std::int64_t period = 0; ///< The size of an element; 0 when there are none.
  /// The offsets that elements cover, when the blocks are structs with an array member and a header around it.
  std::optional<std::int64_t> elementsStart;
  std::optional<std::int64_t> elementsEnd;

  std::optional<FieldId> start; ///< The first offset in a block, unless it is the same for all.
  std::optional<FieldId> size;  ///< The end of a block, as `origin() + sizeUnit * size`, unless it is the same for all.
  std::int64_t sizeUnit = 1;

  std::int64_t origin() const { return elementsStart.value_or(0); }
  const Cell &cellAt(Position position, SiteId site) const;
  std::vector<Position> positionsOf(const Offsets &offsets) const;
  /// The position `distance` bytes on, which may lie in a later element.
  Position after(Position position, std::int64_t distance) const;
};

struct SitePlacement {
  RegionId region{};
  std::int64_t shift = 0;
  bool mayDie = false;
  bool mayBeProtected = false;
};

class HeapLayout {
public:
  /// Adds the regions to `program`, and leaves its body alone.
  HeapLayout(Program &program, const PointsTo &pointsTo, PropertySet properties);

  const Layout &operator[](RegionId id) const { return layouts_[id]; }
  const SitePlacement &operator[](SiteId id) const { return placements_[id]; }

  PointerForm formOf(const Pointees &value) const;
  /// Where a valid access of this width through such a pointer may start, and in the blocks of which sites.
  std::map<Position, SiteList> positionsOf(const Pointees &pointer, Integer width) const;

private:
  class Builder;

  const PointsTo &pointsTo_;
  Table<RegionId, Layout> layouts_;
  Table<SiteId, SitePlacement> placements_;
};

} // namespace unheap::lower
