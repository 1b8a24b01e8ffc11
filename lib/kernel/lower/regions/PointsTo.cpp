#include "PointsTo.h"

#include "Liveness.h"

#include <llvm/ADT/DenseSet.h>

#include <map>
#include <queue>

namespace unheap::lower {

class PointsTo::Solver {
public:
  Solver(const Program &program, PointsTo &result)
      : program_(program), result_(result), readers_(program.variables.size()) {}

  void solve() {
    collectStatements();
    for (Index index = 0; index < statements_.size(); ++index)
      schedule(index);
    while (!pending_.empty()) {
      std::tie(round_, current_) = pending_.top();
      pending_.pop();
      isPending_[current_] = false;
      apply(*statements_[current_]);
    }
    for (Pointees &value : result_.variables_)
      canonicalise(value);
    for (Site &site : result_.table_)
      for (Usage &usage : site.usages)
        canonicalise(usage.stored);
  }

private:
  using Index = unsigned;
  /// Variables' blocks are kept apart for as long as is cheap, since only then can they become variables.
  static constexpr std::size_t mostSeparateVariables = 8;

  void collectStatements() {
    // Null that only ends a pointer's hold on its block is never read.
    llvm::DenseSet<const Stmt *> unread;
    auto liveAtStart =
        forEachWithLiveness(program_, Cfg(program_.body()), [&](const Stmt &statement, const LiveSet &live) {
          const auto *assign = statement.as<Assign>();
          if (assign != nullptr && assign->value.op() == Op::MakePointer && !live.contains(assign->target))
            unread.insert(&statement);
        });
    for (VarId id : liveAtStart)
      result_.variables_[id] = Pointees::null();
    forEachStatement(program_.body(), [&](const Stmt &statement) {
      bool matters = statement.is<Store>() || statement.is<Copy>();
      forEachTarget(statement, [&](VarId) { matters = true; });
      if (!matters || unread.contains(&statement))
        return;
      forEachUse(program_, statement, [&](VarId id) { readers_[id].push_back(statements_.size()); });
      statements_.push_back(&statement);
      if (const auto *allocation = statement.as<Allocate>())
        result_.sites_[allocation] = result_.mergedInto_.add(result_.table_.add({allocation}));
    });
    isPending_.resize(statements_.size());
    accessors_.resize(result_.table_.size());
    result_.lastPosition_.resize(result_.table_.size());
  }

  /// Statements run in rounds, each in the order of the source.
  void schedule(Index index) {
    if (!isPending_[index])
      pending_.emplace(index > current_ ? round_ : round_ + 1, index);
    isPending_[index] = true;
  }

  void noteChange(SiteId site) {
    for (Index index : std::exchange(accessors_[site], {}))
      schedule(index);
  }

  void apply(const Stmt &statement) {
    if (const auto *assign = statement.as<Assign>()) {
      flow(result_.valueOf(assign->value), assign->target);
    } else if (const auto *allocation = statement.as<Allocate>()) {
      SiteId site = result_.siteOf(*allocation);
      result_.table_[site].size.include(result_.valueOf(allocation->size).others, 1);
      flow({{{site, Offsets::exactly(0)}}, {}}, allocation->target);
    } else if (const auto *read = statement.as<Load>()) {
      flow(load(result_.valueOf(read->pointer), program_.variables[read->target].type), read->target);
    } else if (const auto *write = statement.as<Store>()) {
      Pointees value = write->type.isPointer() ? result_.valueOf(write->value) : Pointees{};
      for (const Target &target : result_.valueOf(write->pointer).targets)
        store(target, write->type, value);
    } else if (const auto *transfer = statement.as<Copy>()) {
      copy(*transfer);
    } else {
      forEachTarget(statement, [&](VarId id) { flow(arbitrary(program_.variables[id].type), id); });
    }
  }

  static Pointees arbitrary(Type type) { return type.isPointer() ? Pointees::null() : Pointees{{}, Offsets::any()}; }

  void flow(const Pointees &value, VarId id) {
    Pointees &into = result_.variables_[id];
    if (program_.variables[id].type.isPointer() ? !result_.include(into, value) : !into.others.include(value.others, 3))
      return;
    for (Index index : readers_[id])
      schedule(index);
    mergeAlike(into);
  }

  Usage &usageOf(SiteId site, const Offsets &offsets, Type type) {
    std::vector<Usage> &usages = result_.table_[site].usages;
    auto &candidates = usagesByOffset_[{site, offsets.first()}];
    for (Index index : candidates)
      if (usages[index].type == type && usages[index].offsets == offsets)
        return usages[index];
    candidates.push_back(usages.size());
    return usages.emplace_back(Usage{offsets, type});
  }

  Pointees load(const Pointees &pointer, Type type) {
    Pointees value = arbitrary(type), found;
    Integer width = widthOf(program_, type);
    for (const Target &target : pointer.targets) {
      Offsets offsets = result_.validOffsets(target, width);
      if (offsets.empty())
        continue;
      usageOf(target.site, offsets, type);
      if (!type.isPointer())
        continue;
      accessors_[target.site].push_back(current_);
      for (const Usage &usage : result_.table_[target.site].usages) {
        Integer otherWidth = widthOf(program_, usage.type);
        if (!usage.isStored || !offsets.differsBy(usage.offsets, 1 - width, otherWidth - 1))
          continue;
        found.targets.append(usage.stored.targets);
        value.others.include(usage.stored.others);
        // Integers, or pieces of several pointers, make a pointer to no object.
        if (!usage.type.isPointer() || offsets.differsBy(usage.offsets, 1 - width, -1) ||
            offsets.differsBy(usage.offsets, 1, width - 1))
          value.others = Offsets::any();
      }
    }
    result_.include(value, found);
    return value;
  }

  void store(const Target &target, Type type, const Pointees &value) {
    SiteId site = result_.representative(target.site);
    Offsets offsets = result_.validOffsets(target, widthOf(program_, type));
    if (offsets.empty())
      return;
    Usage &usage = usageOf(site, offsets, type);
    bool changed = result_.include(usage.stored, value);
    if (!std::exchange(usage.isStored, true) || changed)
      noteChange(site);
  }

  /// Only guides the choice of types when the copy is expanded: the analysis is repeated after that.
  void copy(const Copy &transfer) {
    Integer size = transfer.size.isConstant() ? transfer.size.value() : powerOfTwo(48);
    Pointees destination = result_.valueOf(transfer.destination);
    for (const Target &source : result_.valueOf(transfer.source).targets) {
      accessors_[source.site].push_back(current_);
      Offsets back = source.offsets.times(Offsets::exactly(-1));
      for (const Usage &usage : std::vector(result_.table_[source.site].usages)) {
        if (!usage.isStored || !usage.type.isPointer() || !usage.offsets.differsBy(source.offsets, 0, size - 1))
          continue;
        for (const Target &target : destination.targets) {
          Offsets offsets = target.offsets.plus(usage.offsets).plus(back);
          // A copy within a site could otherwise move a pointer on for ever.
          if (result_.table_[target.site].usages.size() > 256)
            offsets = Offsets::any();
          store({target.site, offsets}, usage.type, usage.stored);
        }
      }
    }
  }

  void mergeAlike(Pointees &value) {
    if (value.targets.size() < 2)
      return;
    bool isCrowded = value.targets.size() > mostSeparateVariables;
    std::map<std::tuple<Storage, std::optional<ShapeId>, std::optional<Integer>>, SiteId> firstOfKind;
    for (const Target &target : value.targets) {
      const Site &site = result_.table_[target.site];
      auto kind = std::tuple(site.allocation->storage, site.allocation->shape, site.constantSize());
      SiteId first = result_.representative(firstOfKind.try_emplace(kind, target.site).first->second);
      SiteId second = result_.representative(target.site);
      if (first != second && (isCrowded || site.allocation->storage == Storage::Heap))
        merge(std::min(first, second), std::max(first, second));
    }
    canonicalise(value);
  }

  void merge(SiteId kept, SiteId absorbed) {
    result_.mergedInto_[absorbed] = kept;
    result_.table_[kept].isMerged = true;
    result_.table_[kept].size.include(result_.table_[absorbed].size, 1);
    for (const Usage &usage : std::exchange(result_.table_[absorbed].usages, {})) {
      usageOf(kept, usage.offsets, usage.type);
      if (usage.isStored)
        store({kept, usage.offsets}, usage.type, usage.stored);
    }
    noteChange(absorbed);
  }

  void canonicalise(Pointees &value) const { result_.include(value, {}); }

  const Program &program_;
  PointsTo &result_;
  std::vector<const Stmt *> statements_;
  Table<VarId, llvm::SmallVector<Index, 2>> readers_;
  Table<SiteId, std::vector<Index>> accessors_; ///< The statements that have read a site since it last changed.
  llvm::DenseMap<std::pair<SiteId, std::int64_t>, llvm::SmallVector<Index, 2>> usagesByOffset_;
  std::vector<bool> isPending_;
  std::priority_queue<std::pair<unsigned, Index>, std::vector<std::pair<unsigned, Index>>, std::greater<>> pending_;
  unsigned round_ = 0;
  Index current_ = 0;
};

PointsTo::PointsTo(const Program &program) : variables_(program.variables.size()) { Solver(program, *this).solve(); }

SiteId PointsTo::representative(SiteId id) const {
  while (mergedInto_[id] != id)
    id = mergedInto_[id] = mergedInto_[mergedInto_[id]];
  return id;
}

std::vector<SiteId> PointsTo::sites() const {
  std::vector<SiteId> result;
  for (SiteId id : table_.ids())
    if (mergedInto_[id] == id)
      result.push_back(id);
  return result;
}

bool PointsTo::include(Pointees &into, const Pointees &more) const {
  auto add = [&](const Target &target) {
    SiteId site = representative(target.site);
    std::size_t &position = lastPosition_[site];
    if (position < into.targets.size() && into.targets[position].site == site)
      return into.targets[position].offsets.include(target.offsets);
    position = into.targets.size();
    into.targets.push_back({site, target.offsets});
    return true;
  };
  // Sites may have been merged since they were added.
  std::ranges::for_each(std::exchange(into.targets, {}), add);
  bool changed = into.others.include(more.others);
  for (const Target &target : more.targets)
    changed |= add(target);
  return changed;
}

Offsets PointsTo::validOffsets(const Target &target, Integer width) const {
  if (!target.offsets.isFinite())
    return target.offsets;
  std::optional<Integer> size = table_[target.site].constantSize();
  Offsets valid;
  for (Integer offset : target.offsets.values())
    if (offset >= 0 && (!size || offset + width <= *size))
      valid.include(Offsets::exactly(offset));
  return valid;
}

bool PointsTo::mayStartEarly(const Pointees &pointer, Integer margin) {
  return std::ranges::any_of(pointer.targets, [&](const Target &target) {
    return !target.offsets.isFinite() || target.offsets.first() < -margin;
  });
}

bool PointsTo::mayEndLate(const Pointees &pointer, Integer width) const {
  return std::ranges::any_of(pointer.targets, [&](const Target &target) {
    return !target.offsets.isFinite() ||
           target.offsets.values().back() + width > table_[target.site].constantSize().value_or(0);
  });
}

Offsets PointsTo::integerValueOf(const Expr &expr, int depth) const {
  if (expr.isConstant())
    return Offsets::exactly(expr.value());
  if (expr.isVariable())
    return variables_[expr.variable()].others;
  if (depth == 0)
    return Offsets::any();
  auto operand = [&](std::size_t index) { return integerValueOf(expr.operand(index), depth - 1); };
  switch (expr.op()) {
  case Op::Add:
    return operand(0).plus(operand(1));
  case Op::Sub:
    return operand(0).plus(operand(1).times(Offsets::exactly(-1)));
  case Op::Mul:
    return operand(0).times(operand(1));
  case Op::FloorDiv:
    return expr.operand(1).isConstant() ? operand(0).dividedBy(expr.operand(1).value()) : Offsets::any();
  case Op::OffsetOf: {
    Pointees pointer = valueOf(expr.operand(0));
    for (const Target &target : pointer.targets)
      pointer.others.include(target.offsets);
    return pointer.others;
  }
  case Op::Wrap: {
    Offsets value = operand(0);
    bool fits = value.isFinite() &&
                std::ranges::all_of(value.values(), [&](Integer each) { return expr.type().wrap(each) == each; });
    return fits ? value : value.plus(Offsets::congruent(0, powerOfTwo(std::min<unsigned>(expr.type().bits, 64))));
  }
  case Op::Ite: {
    Offsets either = operand(1);
    either.include(operand(2));
    return either;
  }
  default:
    return Offsets::any();
  }
}

Pointees PointsTo::valueOf(const Expr &expr) const {
  constexpr int depth = 10;
  if (expr.sort() != Sort::Pointer)
    return {{}, integerValueOf(expr, depth)};
  Pointees value;
  if (expr.isVariable()) {
    include(value, variables_[expr.variable()]);
  } else if (expr.op() == Op::MakePointer) {
    value.others = integerValueOf(expr.operand(1), depth);
  } else if (expr.op() == Op::Ite) {
    value = valueOf(expr.operand(1));
    include(value, valueOf(expr.operand(2)));
  } else if (Offsets bytes = integerValueOf(expr.operand(1), depth); !bytes.empty()) {
    value = valueOf(expr.operand(0));
    value.others = value.others.plus(bytes);
    for (Target &target : value.targets)
      target.offsets = target.offsets.plus(bytes);
  }
  return value;
}

} // namespace unheap::lower
