// One forward walk emits a whole write for each write, and reuses the contents of the objects that it has seen. A
// backward sweep then deletes the writes that were overwritten before anything could look, and the unused temporaries.
#include "Merge.h"

#include "Knowledge.h"
#include "Objects.h"
#include "unheap/ir/Walk.h"

#include <llvm/ADT/STLExtras.h>

namespace unheap::encode {
using namespace ir;
namespace {

class Widener {
public:
  Widener(Declarations &declarations, bool merge)
      : declarations_(declarations), program_(declarations.program()), merge_(merge), jumps_(program_.labels.size()),
        known_(needed_) {
    forEachStatement(program_.body(), [&](const Stmt &statement) {
      if (const auto *jump = statement.as<Goto>())
        ++jumps_[jump->label].remaining;
    });
  }

  /// Returns which of the writes in the result are needed.
  Table<StoreId, bool> run() {
    program_.body() = rewrite(program_.body());
    return needed_;
  }

private:
  /// What holds on all the jumps to one place that have been passed.
  struct Arrivals {
    std::optional<Knowledge> known;
    unsigned remaining = 0;
    bool isBehind = false;
  };

  Block rewrite(Block &block) {
    Block result;
    result.reserve(block.size());
    Block *outer = std::exchange(out_, &result);
    for (Stmt &statement : block) {
      ++now_;
      location_ = statement.location;
      std::visit([&](auto &kind) { rewrite(kind); }, statement.kind);
      if (!merge_)
        known_.forgetAll();
    }
    out_ = outer;
    return result;
  }

  template <typename T> void emit(T statement) { out_->emplace_back(std::move(statement), location_); }

  // ---- Values ----

  template <typename T> void rewrite(T &statement) { emit(std::move(statement)); }

  void rewrite(Assign &assignment) { assign(assignment.target, assignment.value); }

  void rewrite(Havoc &havoc) {
    redefine(havoc.target);
    emit(std::move(havoc));
  }

  void assign(VarId target, const Expr &value) {
    Expr original = value.isVariable() ? known_.canonical(value) : value;
    if (original != program_.ref(target)) {
      redefine(target);
      if (original.isVariable())
        known_.noteCopy(program_.ref(target), original);
    }
    emit(Assign{target, value});
  }

  void redefine(VarId id) {
    known_.retire(program_.ref(id), [&] { return saved(id); });
    noteSet(id);
  }

  void noteSet(VarId id) {
    setAt_.resize(program_.variables.size());
    setAt_[id] = now_;
  }

  Expr saved(VarId id) {
    Variable original = program_.variables[id];
    Expr copy = declarations_.temporary("old_" + original.name, original.type, original.pointsTo);
    noteSet(copy.variable());
    emit(Assign{copy.variable(), program_.ref(id)});
    return copy;
  }

  Expr temporaryFor(const Place &place, FieldId id) {
    const Region &region = program_.regions[place.region];
    const Field &field = region.fields[id];
    const Variable *holder = place.address.isVariable() ? &program_.variables[place.address.variable()] : nullptr;
    std::string owner = holder != nullptr && holder->role == Role::User ? holder->name : region.name;
    Expr temporary = declarations_.temporary(owner + '_' + field.name, field.type, field.pointsTo);
    noteSet(temporary.variable());
    return temporary;
  }

  /// A constant or a variable with this value.
  Expr named(const Place &place, FieldId field, const Expr &value) {
    if (value.operands().empty())
      return known_.canonical(value);
    Expr temporary = temporaryFor(place, field);
    emit(Assign{temporary.variable(), value});
    return temporary;
  }

  // ---- Accesses ----

  void rewrite(New &allocation) {
    if (!merge_) {
      emit(std::move(allocation));
      return;
    }
    const Region &region = program_.regions[allocation.region];
    HeldObject object{.place = {allocation.region, program_.ref(allocation.target)}, .since = now_, .isFresh = true};
    bool hasValues = false;
    for (FieldId field : fieldsOf(region, false)) {
      const Expr *given = findValue(allocation.values, field);
      Expr value = given != nullptr ? named(object.place, field, *given) : zeroOf(region.fields[field].type);
      bool changes = value == object.place.address || value == program_.ref(region.counter);
      object.values.push_back(changes ? saved(value.variable()) : value);
      hasValues |= given != nullptr;
    }
    std::erase_if(allocation.values, [&](const FieldValue &value) { return !region.fields[value.field].perElement; });
    known_.forgetIf(
        [&](const HeldObject &held) { return held.place.region == allocation.region && held.since == never; });
    redefine(allocation.target);
    redefine(region.counter);
    emit(std::move(allocation));
    if (HeldObject &held = known_.hold(std::move(object)); hasValues)
      store(held, held.place);
  }

  void rewrite(Read &read) {
    std::vector<FieldId> fields = fieldsAt(read.place);
    const HeldObject &object = fetch(read.place, true);
    Tuple values;
    for (const FieldTarget &target : read.targets) {
      Expr value = object.values[llvm::find(fields, target.field) - fields.begin()];
      bool isOverwritten = read.targets.size() > 1 && llvm::any_of(read.targets, [&](const FieldTarget &other) {
                             return value == program_.ref(other.target);
                           });
      values.push_back(isOverwritten ? saved(value.variable()) : value);
    }
    for (auto [target, value] : llvm::zip(read.targets, values))
      assign(target.target, value);
  }

  void rewrite(Write &write) {
    std::vector<FieldId> fields = fieldsAt(write.place);
    bool isWhole = llvm::all_of(fields, [&](FieldId field) { return findValue(write.values, field) != nullptr; });
    HeldObject &object = fetch(write.place, !isWhole);
    for (const FieldValue &value : write.values) {
      std::size_t position = llvm::find(fields, value.field) - fields.begin();
      object.values[position] = named(write.place, value.field, value.value);
      for (HeldObject &alias : known_.objects())
        if (Expr isSame = sameObject(alias, object); &alias != &object && !isSame.isFalse())
          alias.values[position] =
              named(alias.place, value.field, ite(isSame, object.values[position], alias.values[position]));
    }
    store(object, write.place);
  }

  std::vector<FieldId> fieldsAt(const Place &place) const {
    return fieldsOf(program_.regions[place.region], place.index.has_value());
  }

  HeldObject &fetch(const Place &place, bool needsContents) {
    HeldObject object{.place = {place.region, known_.canonical(place.address)}};
    if (place.index)
      object.place.index = known_.canonical(*place.index);
    if (HeldObject *held = known_.find(object.place))
      return *held;
    if (staysBelowCounter(program_, object.place.address)) {
      setAt_.resize(program_.variables.size());
      object.since = setAt_[object.place.address.variable()];
    }
    Read read{place};
    for (FieldId field : fieldsAt(place)) {
      object.values.push_back(needsContents ? temporaryFor(place, field) : constant(0));
      if (needsContents)
        read.targets.push_back({field, object.values.back().variable()});
    }
    if (needsContents) {
      for (HeldObject &alias : known_.objects())
        if (!sameObject(alias, object).isFalse())
          known_.flush(alias);
      emit(std::move(read));
    }
    return known_.hold(std::move(object));
  }

  void store(HeldObject &object, const Place &place) {
    Write write{place};
    std::vector<FieldId> fields = fieldsAt(place);
    for (auto [field, value] : llvm::zip(fields, object.values))
      write.values.push_back({field, value});
    emit(std::move(write));
    object.unseenStores = {needed_.add(false)};
  }

  // ---- Control ----

  void rewrite(If &branch) {
    Location location = location_;
    Knowledge before = known_;
    bool wasReachable = isReachable_;
    branch.whenTrue = rewrite(branch.whenTrue);
    Knowledge whenTrue = std::exchange(known_, std::move(before));
    bool trueGoesOn = std::exchange(isReachable_, wasReachable);
    branch.whenFalse = rewrite(branch.whenFalse);
    location_ = location;
    std::vector<Place> writtenInBoth;
    if (trueGoesOn && isReachable_) {
      writtenInBoth = placesWithDifferentStores(whenTrue);
      joinBranches(branch, std::move(whenTrue));
    } else if (trueGoesOn) {
      known_ = std::move(whenTrue);
      isReachable_ = true;
    }
    emit(std::move(branch));
    for (const Place &place : writtenInBoth)
      store(*known_.find(place), place);
  }

  /// One write after the branches can replace theirs, when every path has one that nothing has looked at.
  std::vector<Place> placesWithDifferentStores(Knowledge &other) {
    auto isPending = [&](const HeldObject &object) {
      return !object.unseenStores.empty() &&
             llvm::none_of(object.unseenStores, [&](StoreId store) -> bool { return needed_[store]; });
    };
    std::vector<Place> places;
    for (const HeldObject &object : known_.objects())
      if (const HeldObject *twin = other.find(object.place);
          twin != nullptr && isPending(object) && isPending(*twin) && twin->unseenStores != object.unseenStores)
        places.push_back(object.place);
    return places;
  }

  void joinBranches(If &branch, Knowledge whenTrue) {
    known_.meet(std::move(whenTrue), [&](const HeldObject &object, std::size_t position, const Expr &trueValue) {
      Expr joined = temporaryFor(object.place, fieldsAt(object.place)[position]);
      branch.whenTrue.emplace_back(Assign{joined.variable(), trueValue}, location_);
      branch.whenFalse.emplace_back(Assign{joined.variable(), object.values[position]}, location_);
      return joined;
    });
  }

  void rewrite(Loop &loop) {
    Location location = location_;
    known_.forgetAll();
    isReachable_ = true;
    exits_.emplace_back();
    loop.body = rewrite(loop.body);
    known_.forgetAll();
    isReachable_ = false;
    arrive(exits_.back());
    exits_.pop_back();
    out_->emplace_back(std::move(loop), location);
  }

  void rewrite(Break &jump) {
    leaveFor(exits_.back());
    emit(jump);
  }

  void rewrite(Continue &jump) {
    known_.forgetAll();
    isReachable_ = false;
    emit(jump);
  }

  void rewrite(Goto &jump) {
    Arrivals &arrivals = jumps_[jump.label];
    --arrivals.remaining;
    if (arrivals.isBehind)
      known_.forgetAll();
    leaveFor(arrivals);
    emit(jump);
  }

  void rewrite(Label &label) {
    Arrivals &arrivals = jumps_[label.label];
    arrive(arrivals);
    arrivals.isBehind = true;
    if (arrivals.remaining > 0) {
      known_.forgetAll();
      isReachable_ = true;
    }
    emit(label);
  }

  void rewrite(Stop &stop) {
    endPath();
    emit(stop);
  }

  void rewrite(GiveUp &giveUp) {
    endPath();
    emit(std::move(giveUp));
  }

  void leaveFor(Arrivals &arrivals) {
    if (isReachable_ && arrivals.known)
      arrivals.known->meet(std::move(known_));
    else if (isReachable_)
      arrivals.known = std::move(known_);
    endPath();
  }

  void arrive(Arrivals &arrivals) {
    leaveFor(arrivals);
    if (arrivals.known) {
      known_ = *std::exchange(arrivals.known, std::nullopt);
      isReachable_ = true;
    }
  }

  void endPath() {
    known_ = Knowledge(needed_);
    isReachable_ = false;
  }

  Declarations &declarations_;
  Program &program_;
  bool merge_;
  Table<StoreId, bool> needed_;
  Table<LabelId, Arrivals> jumps_;
  std::vector<Arrivals> exits_;
  Table<VarId, Time> setAt_;
  Knowledge known_;
  bool isReachable_ = true;
  Time now_ = 0;
  Block *out_ = nullptr;
  Location location_;
};

/// Goes backwards, and so meets every use of a temporary before its definitions.
class Sweeper {
public:
  Sweeper(const Program &program, std::size_t firstTemporary, Table<StoreId, bool> needed)
      : needed_(std::move(needed)), nextStore_(needed_.size()), isUsed_(firstTemporary, true) {
    isUsed_.resize(program.variables.size(), false);
  }

  void sweep(Block &block) {
    auto kept = block.end();
    for (Stmt &statement : llvm::reverse(block)) {
      if (!keeps(statement))
        continue;
      --kept;
      if (&*kept != &statement)
        *kept = std::move(statement);
    }
    block.erase(block.begin(), kept);
  }

private:
  bool keeps(Stmt &statement) {
    bool isNeeded = true;
    if (auto *branch = statement.as<If>()) {
      sweep(branch->whenFalse);
      sweep(branch->whenTrue);
    } else if (auto *loop = statement.as<Loop>()) {
      sweep(loop->body);
    } else if (statement.is<Write>()) {
      isNeeded = needed_[static_cast<StoreId>(--nextStore_)];
    } else if (statement.is<Assign>() || statement.is<Read>()) {
      isNeeded = false;
      forEachTarget(statement, [&](VarId target) { isNeeded |= isUsed_[target]; });
    }
    if (isNeeded)
      forEachExpr(statement, [&](const Expr &expr) { forEachVariable(expr, [&](VarId id) { isUsed_[id] = true; }); });
    return isNeeded;
  }

  Table<StoreId, bool> needed_;
  std::size_t nextStore_;
  Table<VarId, bool> isUsed_;
};

} // namespace

void widenAccesses(Declarations &declarations, bool merge) {
  Program &program = declarations.program();
  std::size_t firstTemporary = program.variables.size();
  Table<StoreId, bool> needed = Widener(declarations, merge).run();
  Sweeper(program, firstTemporary, std::move(needed)).sweep(program.body());
}

} // namespace unheap::encode
