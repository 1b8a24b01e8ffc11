// An object is lost exactly when it lies in a set of heap objects that nothing outside the set points to. So each
// object gets an arbitrary mark, and at any one check a run may turn aside to see whether the marked objects are such a
// set.
#include "LostObjects.h"

#include "Objects.h"
#include "unheap/ir/Walk.h"
#include "unheap/support/Error.h"

#include <unordered_map>

namespace unheap::encode {
using namespace ir;
namespace {

class LossDetector {
public:
  LossDetector(Declarations &declarations, Location location)
      : declarations_(declarations), program_(declarations.program()), location_(location),
        scan_(program_.labels.add("find_lost_block")), isChecking_(declarations.ghost("check_now", flagType)),
        isLost_(declarations.ghost("found_lost_block")) {
    for (RegionId region : program_.regions.ids())
      ghosts_.add(addGhosts(region));
  }

  void run() {
    replaceStatements(program_.body(), [&](Stmt &statement, Block &out) {
      Code code(out, statement.location);
      if (const auto *check = statement.as<AssertTracked>()) {
        turnAside(code, *check);
        return;
      }
      if (auto *allocation = statement.as<New>())
        startExtent(*allocation, statement.location);
      else if (const auto *write = statement.as<Write>(); write != nullptr && write->place.index)
        widenExtent(code, write->place);
      out.push_back(std::move(statement));
    });
    Code code(program_.body(), location_);
    code.add(Stop{});
    code.add(Label{scan_});
    for (const SharedRoot &shared : sharedRoots_)
      code.when(lessEqual(constant(shared.firstCheck), checkNumber_) &&
                    lessEqual(checkNumber_, constant(shared.lastCheck)),
                [&] { assumeUnmarked(code, shared.root.region, shared.root.address); });
    for (RegionId region : program_.regions.ids())
      scanRegion(code, region);
    code.add(Assert{!toCondition(isLost_), Property::ValidMemtrack, "a block is lost"});
    code.add(Stop{});
  }

private:
  /// The indices of an object at which an address may have been written.
  struct Extent {
    FieldId first;
    FieldId last;
  };

  struct Ghosts {
    std::optional<FieldId> mark;
    std::optional<Extent> extent;
    std::unordered_map<Expr, std::size_t> latestSharedRoot; ///< By its address.
  };

  /// A root of all the numbered checks from the first to the last.
  struct SharedRoot {
    Root root;
    Integer firstCheck;
    Integer lastCheck;
  };

  Ghosts addGhosts(RegionId id) {
    Region &region = program_.regions[id];
    NamePool names;
    for (const Field &field : region.fields)
      names.reserve(field.name);
    auto add = [&](const std::string &name, Type type) {
      return region.fields.add({.name = names.claim(name), .type = type, .isGhost = true});
    };
    Ghosts ghosts;
    if (region.state)
      ghosts.mark = add("marked", flagType);
    if (!addressFields(id, true).empty())
      ghosts.extent = {add("first_index", Type::unbounded()), add("last_index", Type::unbounded())};
    return ghosts;
  }

  std::vector<FieldId> addressFields(RegionId region, bool perElement) const {
    std::vector<FieldId> fields = fieldsOf(program_.regions[region], perElement);
    std::erase_if(fields, [&](FieldId field) { return !program_.regions[region].fields[field].pointsTo; });
    return fields;
  }

  Expr read(Code &code, const Place &place, FieldId id) {
    const Field &field = program_.regions[place.region].fields[id];
    Expr value = declarations_.temporary(field.name, field.type, field.pointsTo);
    code.add(Read{place, {{id, value.variable()}}});
    return value;
  }

  void startExtent(New &allocation, Location location) const {
    const std::optional<Extent> &extent = ghosts_[allocation.region].extent;
    if (!extent)
      return;
    for (FieldId field : addressFields(allocation.region, true))
      if (const Expr *value = findValue(allocation.values, field); value != nullptr && !value->isConstant(0))
        throw Error(ErrorKind::Unsupported,
                    "valid-memtrack cannot be encoded for an array that starts full of pointers",
                    program_.describe(location));
    allocation.values.push_back({extent->first, constant(0)});
    allocation.values.push_back({extent->last, constant(-1)});
  }

  void widenExtent(Code &code, const Place &element) {
    const std::optional<Extent> &extent = ghosts_[element.region].extent;
    if (!extent)
      return;
    Place object{element.region, element.address};
    Expr index = *element.index, first = read(code, object, extent->first), last = read(code, object, extent->last);
    code.add(Write{
        object,
        {{extent->first, ite(less(index, first), index, first)}, {extent->last, ite(less(last, index), index, last)}}});
  }

  void turnAside(Code &code, const AssertTracked &check) {
    code.add(Havoc{isChecking_.variable(), Origin::Uninitialised, "when to look for a lost block"});
    code.when(toCondition(isChecking_), [&] {
      rootsSoFar_ += check.roots.size();
      if (rootsSoFar_ > mostRootsInLine && check.roots.size() > fewRoots)
        shareRoots(code, check);
      else
        for (const Root &root : check.roots)
          assumeUnmarked(code, root.region, root.address);
      code.add(Goto{scan_});
    });
  }

  /// Leaves the roots to the scan, since neighbouring checks have nearly the same. Other checks leave the number at 0.
  void shareRoots(Code &code, const AssertTracked &check) {
    if (++numberedChecks_ == 1)
      checkNumber_ = declarations_.ghost("check_number");
    code.assign(checkNumber_, constant(numberedChecks_));
    for (const Root &root : check.roots) {
      auto [latest, isNew] = ghosts_[root.region].latestSharedRoot.try_emplace(root.address);
      if (isNew || sharedRoots_[latest->second].lastCheck < numberedChecks_ - 1) {
        latest->second = sharedRoots_.size();
        sharedRoots_.push_back({root, numberedChecks_, numberedChecks_});
      }
      sharedRoots_[latest->second].lastCheck = numberedChecks_;
    }
  }

  void assumeUnmarked(Code &code, RegionId region, const Expr &address) {
    if (std::optional<FieldId> mark = ghosts_[region].mark)
      code.when(less(constant(0), address), [&] { code.assume(!toCondition(read(code, {region, address}, *mark))); });
  }

  void scanRegion(Code &code, RegionId id) {
    const Region &region = program_.regions[id];
    Place object{id, declarations_.temporary("scanned", Type::unbounded(), id)};
    code.assign(object.address, program_.ref(region.counter));
    code.loopWhile(less(constant(0), object.address), [&] {
      Expr isMarked = boolean(false), isLive = boolean(true);
      if (region.state) {
        Expr state = read(code, object, *region.state);
        auto isIn = [&](ObjectState wanted) { return equal(state, constant(static_cast<Integer>(wanted))); };
        isMarked = isIn(ObjectState::Heap) && toCondition(read(code, object, *ghosts_[id].mark));
        isLive = !isIn(ObjectState::Dead);
      }
      code.when(
          isMarked, [&] { code.assign(isLost_, constant(1)); },
          [&] { code.when(isLive, [&] { scanObject(code, object); }); });
      code.assign(object.address, object.address - constant(1));
    });
  }

  void scanObject(Code &code, const Place &object) {
    scanFields(code, object);
    const std::optional<Extent> &extent = ghosts_[object.region].extent;
    if (!extent)
      return;
    Expr index = read(code, object, extent->first), last = read(code, object, extent->last);
    code.loopWhile(lessEqual(index, last), [&] {
      scanFields(code, {object.region, object.address, index});
      code.increment({index});
    });
  }

  void scanFields(Code &code, const Place &place) {
    for (FieldId field : addressFields(place.region, place.index.has_value()))
      assumeUnmarked(code, *program_.regions[place.region].fields[field].pointsTo, read(code, place, field));
  }

  static constexpr Type flagType = Type::machine(1, false);
  // Past both, listing the roots at each check would make the output quadratic.
  static constexpr std::size_t mostRootsInLine = 1'000;
  static constexpr std::size_t fewRoots = 8;

  Declarations &declarations_;
  Program &program_;
  Location location_;
  LabelId scan_;
  Expr isChecking_;
  Expr isLost_;
  Table<RegionId, Ghosts> ghosts_;
  std::size_t rootsSoFar_ = 0;
  Integer numberedChecks_ = 0;
  Expr checkNumber_;
  std::vector<SharedRoot> sharedRoots_;
};

} // namespace

void spellOutTracking(Declarations &declarations) {
  std::optional<Location> lastCheck;
  forEachStatement(declarations.program().body(), [&](const Stmt &statement) {
    if (statement.is<AssertTracked>())
      lastCheck = statement.location;
  });
  if (lastCheck)
    LossDetector(declarations, *lastCheck).run();
}

} // namespace unheap::encode
