// Finds the regions, and cuts the blocks of each into fields.
#include "Layout.h"
#include "Shapes.h"

#include <llvm/ADT/IntEqClasses.h>
#include <llvm/ADT/STLExtras.h>

#include <numeric>
#include <set>

namespace unheap::lower {

class HeapLayout::Builder {
public:
  Builder(HeapLayout &result, Program &program, PropertySet properties)
      : result_(result), pointsTo_(result.pointsTo_), program_(program), properties_(properties),
        classes_(pointsTo_.siteCount()), showsOffsets_(pointsTo_.siteCount()), isReleased_(pointsTo_.siteCount()) {}

  void build() {
    result_.placements_.resize(pointsTo_.siteCount());
    for (VarId id : program_.variables.ids())
      noteMeeting(pointsTo_.valueOf(id));
    forEachStatement(program_.body(), [&](const Stmt &statement) { inspect(statement); });
    // The pointers in one cell must reach one region, and joining regions changes their cells.
    do {
      formRegions();
      chooseShifts();
      cutIntoCells();
    } while (joinRegionsThatShareCells());
    for (RegionId id : result_.layouts_.ids())
      declare(id);
  }

private:
  struct Access {
    Pointees pointer;
    Type type;
    Pointees stored;
  };
  struct Contents {
    SiteList sites;
    std::int64_t width = 0;
    std::optional<Type> type; ///< Of an integer access that covers the cell exactly.
    bool hasIntegers = false;
    bool hasPointers = false;
    bool hasPieces = false;
    Pointees stored = Pointees::null();
  };

  bool join(const Pointees &value) {
    bool changed = false;
    for (const Target &target : value.targets) {
      unsigned first = indexOf(value.targets.front().site), other = indexOf(target.site);
      changed |= classes_.findLeader(first) != classes_.findLeader(other);
      classes_.join(first, other);
    }
    return changed;
  }

  void noteMeeting(const Pointees &value) {
    if (value.targets.size() < 2)
      return;
    join(value);
    meetings_.push_back(value);
  }

  void inspect(const Stmt &statement) {
    // A check that two ranges are apart looks only at distances within a block, which no shift changes.
    bool seesShifts = !statement.is<Assert>() || statement.as<Assert>()->property != Property::ValidDeref;
    forEachExpr(statement, [&](const Expr &expr) {
      forEachNode(expr, [&](const Expr &node) {
        if (node.op() == Op::Ite && node.sort() == Sort::Pointer)
          noteMeeting(pointsTo_.valueOf(node));
        if (node.op() == Op::OffsetOf && seesShifts)
          forEachSite(node.operand(0), [&](SiteId site) { showsOffsets_[site] = true; });
      });
    });
    if (const auto *load = statement.as<Load>()) {
      accesses_.push_back({pointsTo_.valueOf(load->pointer), program_.variables[load->target].type});
    } else if (const auto *store = statement.as<Store>()) {
      accesses_.push_back({pointsTo_.valueOf(store->pointer), store->type,
                           store->type.isPointer() ? pointsTo_.valueOf(store->value) : Pointees{}});
    } else if (statement.is<Free>() || statement.is<Release>() || statement.is<Protect>() || statement.is<Measure>()) {
      forEachExpr(statement, [&](const Expr &pointer) {
        forEachSite(pointer, [&](SiteId site) { noteChangeOfState(statement, site); });
      });
    }
  }

  void noteChangeOfState(const Stmt &statement, SiteId site) {
    bool isOnHeap = pointsTo_[site].allocation->storage == Storage::Heap;
    isReleased_[site] = true;
    result_.placements_[site].mayBeProtected |= statement.is<Protect>();
    result_.placements_[site].mayDie |= statement.is<Release>() || (isOnHeap && statement.is<Free>());
  }

  void forEachSite(const Expr &pointer, llvm::function_ref<void(SiteId)> visit) const {
    for (const Target &target : pointsTo_.valueOf(pointer).targets)
      visit(target.site);
  }

  void formRegions() {
    result_.layouts_ = {};
    for (SiteId site : pointsTo_.sites()) {
      auto leader = static_cast<SiteId>(classes_.findLeader(indexOf(site)));
      RegionId region = leader == site ? result_.layouts_.add({}) : result_.placements_[leader].region;
      result_.placements_[site].region = region;
      result_.placements_[site].shift = 0;
      result_.layouts_[region].sites.push_back(site);
    }
    // The largest blocks come first: they keep their offsets, and name the region and its fields.
    auto rank = [&](SiteId site) {
      const Site &each = pointsTo_[site];
      return std::tuple(each.constantSize().value_or(powerOfTwo(64)), each.allocation->storage == Storage::Heap,
                        ~indexOf(site));
    };
    for (Layout &layout : result_.layouts_)
      std::ranges::sort(layout.sites, [&](SiteId left, SiteId right) { return rank(left) > rank(right); });
  }

  void chooseShifts() {
    Table<SiteId, bool> isPlaced(pointsTo_.siteCount());
    for (const Layout &layout : result_.layouts_) {
      bool mustStay = std::ranges::any_of(layout.sites, [&](SiteId site) -> bool { return showsOffsets_[site]; });
      for (SiteId site : layout.sites)
        isPlaced[site] = mustStay || site == layout.sites.front();
    }
    for (int round = 0; round < 3; ++round) {
      for (const Pointees &value : meetings_) {
        const auto *anchor = std::ranges::find_if(
            value.targets, [&](const Target &target) { return isPlaced[target.site] && target.offsets.isSingle(); });
        for (const Target &target : value.targets) {
          if (anchor == value.targets.end() || isPlaced[target.site] || !target.offsets.isSingle())
            continue;
          isPlaced[target.site] = true;
          result_.placements_[target.site].shift =
              result_.placements_[anchor->site].shift + anchor->offsets.first() - target.offsets.first();
        }
      }
    }
  }

  void cutIntoCells() {
    Table<RegionId, std::vector<const Access *>> accesses(result_.layouts_.size());
    for (const Access &access : accesses_)
      if (!access.pointer.targets.empty())
        accesses[result_.placements_[access.pointer.targets.front().site].region].push_back(&access);
    contents_ = Table<RegionId, std::map<Position, std::vector<Contents>>>(accesses.size());
    for (RegionId id : accesses.ids()) {
      findElements(result_.layouts_[id], accesses[id]);
      cut(id, accesses[id]);
    }
  }

  void findElements(Layout &layout, const std::vector<const Access *> &accesses) const {
    for (const Access *access : accesses)
      for (const Target &target : access->pointer.targets)
        if (!target.offsets.isFinite())
          layout.period = std::gcd(layout.period, target.offsets.stride());
    if (layout.period != 0 && !separateHeader(layout, accesses)) {
      layout.elementsStart.reset();
      layout.elementsEnd.reset();
    }
  }

  /// Keeps the other members of a struct apart from its arrays. An index that strays into them gives up.
  bool separateHeader(Layout &layout, const std::vector<const Access *> &accesses) const {
    std::optional<ShapeId> id = pointsTo_[layout.sites.front()].allocation->shape;
    if (!id)
      return false;
    const Shape &shape = program_.shapes[*id];
    std::int64_t start = INT64_MAX, end = 0;
    std::set<std::pair<Sort, unsigned>> elementTypes;
    for (const Shape::Member &member : shape.members) {
      if (member.count == 1)
        continue;
      elementTypes.emplace(member.type.sort, widthOf(program_, member.type));
      start = std::min<std::int64_t>(start, member.offset);
      std::uint64_t last = member.offset + (member.count - 1) * member.stride;
      end = member.count == 0 ? INT64_MAX : std::max<std::int64_t>(end, last + widthOf(program_, member.type));
    }
    for (SiteId site : layout.sites)
      if (pointsTo_[site].allocation->shape != id || result_.placements_[site].shift != 0 ||
          (end != INT64_MAX && pointsTo_[site].constantSize() != shape.size))
        return false;
    for (const Access *access : accesses) {
      std::int64_t width = widthOf(program_, access->type);
      for (const auto &[site, offsets] : access->pointer.targets) {
        bool straddles = offsets.meets(start - width + 1, start - 1) || offsets.meets(end - width + 1, end - 1);
        if (offsets.isFinite() ? straddles : !elementTypes.contains({access->type.sort, width}))
          return false;
        if (offsets.isFinite() && offsets.first() < start)
          layout.elementsStart = start;
        if (offsets.isFinite() && offsets.values().back() >= end)
          layout.elementsEnd = end;
      }
    }
    return true;
  }

  void cut(RegionId id, const std::vector<const Access *> &accesses) {
    Layout &layout = result_.layouts_[id];
    std::set<Position> cuts{{true, layout.period}};
    for (const Access *access : accesses) {
      std::int64_t width = widthOf(program_, access->type);
      for (const auto &[start, sites] : result_.positionsOf(access->pointer, width))
        cuts.insert({start, layout.after(start, width)});
    }
    for (const Access *access : accesses) {
      std::int64_t width = widthOf(program_, access->type);
      for (const auto &[start, sites] : result_.positionsOf(access->pointer, width)) {
        for (std::int64_t done = 0; done < width;) {
          Position position = layout.after(start, done);
          std::int64_t length = cuts.upper_bound(position)->offset - position.offset;
          add(contentsOf(*access, sites, length), contents_[id][position]);
          done += length;
        }
      }
    }
  }

  Contents contentsOf(const Access &access, const SiteList &sites, std::int64_t length) const {
    bool isExact = length == widthOf(program_, access.type), isPointer = access.type.isPointer();
    Contents contents{sites,      length,    isExact && !isPointer ? std::optional(access.type) : std::nullopt,
                      !isPointer, isPointer, !isExact};
    pointsTo_.include(contents.stored, access.stored);
    return contents;
  }

  /// Joins `contents` with all the variants of a cell that share a site with it.
  void add(Contents contents, std::vector<Contents> &variants) const {
    std::erase_if(variants, [&](const Contents &other) {
      if (std::ranges::find_first_of(contents.sites, other.sites) == contents.sites.end())
        return false;
      for (SiteId site : other.sites)
        if (!llvm::is_contained(contents.sites, site))
          contents.sites.push_back(site);
      if (other.type && (!contents.type || contents.type->bits <= other.type->bits))
        contents.type = other.type;
      contents.hasIntegers |= other.hasIntegers;
      contents.hasPointers |= other.hasPointers;
      contents.hasPieces |= other.hasPieces;
      pointsTo_.include(contents.stored, other.stored);
      return true;
    });
    variants.push_back(std::move(contents));
  }

  bool joinRegionsThatShareCells() {
    bool changed = false;
    for (const auto &cells : contents_)
      for (const auto &[position, variants] : cells)
        for (const Contents &contents : variants)
          changed |= join(contents.stored);
    return changed;
  }

  std::string nameOfRegion(const Layout &layout) const {
    for (SiteId site : layout.sites) {
      const Allocate &allocation = *pointsTo_[site].allocation;
      const Shape *shape = allocation.shape ? &program_.shapes[*allocation.shape] : nullptr;
      if (shape != nullptr && !shape->name.empty() && !shape->members.empty() && !shape->members[0].name.empty())
        return shape->name.substr(shape->name.rfind(' ') + 1);
    }
    const Allocate &allocation = *pointsTo_[layout.sites.front()].allocation;
    const Variable &holder = program_.variables[allocation.target];
    return (!allocation.name.empty()    ? allocation.name + "_"
            : holder.role == Role::User ? holder.name + "_"
                                        : "") +
           "block";
  }

  std::string nameOfCell(const Layout &layout, Position position, const Contents &contents) const {
    Sort sort = contents.hasPointers ? Sort::Pointer : Sort::Int;
    std::int64_t offset = position.offset + (position.inElement ? layout.origin() : 0);
    for (SiteId site : layout.sites) {
      auto scalar = scalarAt(program_, *pointsTo_[site].allocation, offset - result_.placements_[site].shift, sort);
      if (!scalar || !llvm::is_contained(contents.sites, site))
        continue;
      std::string name = scalar->member->name.empty() ? "value" : scalar->member->name;
      return scalar->isInArray && !position.inElement ? name + "_" + toString(scalar->element) : name;
    }
    return offset == 0 ? "value" : "at_" + toString(offset);
  }

  void declare(RegionId id) {
    Layout &layout = result_.layouts_[id];
    Region region{nameOfRegion(layout), {}, program_.addVariable("count", Type::unbounded(), Role::Ghost)};
    for (const auto &[position, variants] : contents_[id])
      for (const Contents &contents : variants)
        layout.cells[position].push_back(declareCell(region, layout, position, contents));
    declareHeader(region, layout);
    program_.regions.add(std::move(region));
  }

  Cell declareCell(Region &region, const Layout &layout, Position position, const Contents &contents) const {
    Cell cell{contents.sites, contents.width};
    std::string name = nameOfCell(layout, position, contents);
    auto add = [&](const char *suffix, Type type) {
      return region.fields.add({name + suffix, type, std::nullopt, position.inElement});
    };
    Type bytes = Type::machine(cell.width * 8, false);
    bool isMixed = contents.hasPointers && (contents.hasIntegers || contents.hasPieces);
    if (contents.hasPointers) {
      cell.form = result_.formOf(contents.stored);
      cell.address = add("", Type::unbounded());
      region.fields[*cell.address].pointsTo = cell.form.region;
      if (isMixed || cell.form.needsOffset())
        cell.offset = add("_offset", Type::unbounded());
    }
    if (isMixed) {
      cell.bits = add("_bits", bytes);
      cell.piece = add("_piece", Type::unbounded());
    } else if (contents.hasIntegers) {
      bool isTooNarrow = contents.hasPieces && contents.type && contents.type->bits < bytes.bits;
      cell.bits = add("", isTooNarrow ? bytes : contents.type.value_or(bytes));
    }
    return cell;
  }

  void declareHeader(Region &region, Layout &layout) const {
    auto add = [&](const char *name) {
      return region.fields.add({name, Type::unbounded(), std::nullopt, false, true});
    };
    Offsets starts, ends;
    bool hasState = properties_.contains(Property::ValidMemtrack) || properties_.contains(Property::ValidMemcleanup);
    bool hasConstantSizes = true;
    for (SiteId site : layout.sites) {
      starts.include(Offsets::exactly(result_.placements_[site].shift));
      ends.include(pointsTo_[site].size.plus(result_.placements_[site].shift - layout.origin()), 1);
      hasConstantSizes &= pointsTo_[site].constantSize().has_value();
      hasState |= isReleased_[site];
    }
    if (!starts.isSingle())
      layout.start = add("start");
    if (!ends.isSingle() || !hasConstantSizes)
      layout.size = add("size");
    if (layout.period != 0 && !ends.differsBy(Offsets::congruent(0, layout.period), 1, layout.period - 1))
      layout.sizeUnit = layout.period;
    if (hasState)
      region.state = add("state");
  }

  HeapLayout &result_;
  const PointsTo &pointsTo_;
  Program &program_;
  PropertySet properties_;
  llvm::IntEqClasses classes_;
  std::vector<Pointees> meetings_;
  std::vector<Access> accesses_;
  Table<SiteId, bool> showsOffsets_;
  Table<SiteId, bool> isReleased_;
  Table<RegionId, std::map<Position, std::vector<Contents>>> contents_;
};

HeapLayout::HeapLayout(Program &program, const PointsTo &pointsTo, PropertySet properties) : pointsTo_(pointsTo) {
  Builder(*this, program, properties).build();
}

} // namespace unheap::lower
