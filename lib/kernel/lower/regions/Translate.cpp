#include "Translate.h"

#include "Cells.h"
#include "Coincidences.h"
#include "Headers.h"
#include "unheap/support/Error.h"

#include <llvm/ADT/STLExtras.h>

namespace unheap::lower {
namespace {

/// For valid-memtrack, each stop looks at every pointer. Past this product, they all jump to one.
constexpr std::size_t mostHoldersAtStops = 100'000;

class ObjectTranslator {
public:
  ObjectTranslator(Program &program, const PointsTo &pointsTo, const LoweringOptions &options)
      : program_(program), pointsTo_(pointsTo), options_(options), coincidences_(program, pointsTo),
        layout_(program, pointsTo, options.properties) {
    for (VarId id : program.variables.ids())
      if (program.variables[id].type.isPointer() && mayBeOnHeap(pointsTo.valueOf(id)))
        result_.holders.push_back(id);
    for (SiteId site : pointsTo.sites())
      if (isOnHeap(site))
        result_.heapRegions.push_back(layout_[site].region);
    sortUnique(result_.heapRegions);
    forEachStatement(program.body(), [&](const Stmt &statement) {
      castsAddresses_ |= statement.is<Havoc>() && statement.as<Havoc>()->isCastAddress;
    });
    pointers_.emplace(program, pointsTo, layout_);
  }

  Translation run() {
    std::size_t stops = 0;
    forEachStatement(program_.body(), [&](const Stmt &statement) { stops += statement.is<Stop>() ? 1 : 0; });
    if (isChecked(Property::ValidMemtrack) && stops * result_.holders.size() > mostHoldersAtStops)
      end_ = program_.labels.add("last_check");
    Block body = translated(program_.body());
    if (end_) {
      body.emplace_back(Label{*end_}, location_);
      stop(body);
    }
    // The sites of `pointsTo_` lie in the old body.
    program_.body() = std::move(body);
    program_.level = Level::Objects;
    for (Predicate &predicate : program_.predicates)
      for (Predicate::Parameter &parameter : predicate.parameters)
        if (parameter.type.isPointer())
          parameter.type = Type::unbounded();
    return std::move(result_);
  }

private:
  bool isChecked(Property property) const { return options_.properties.contains(property); }
  bool isOnHeap(SiteId site) const { return pointsTo_[site].allocation->storage == Storage::Heap; }
  bool mayBeOnHeap(const Pointees &value) const {
    return value.anySite([&](SiteId site) { return isOnHeap(site); });
  }
  Headers headers(Block &out) const { return {program_, pointsTo_, layout_, out, location_}; }

  Block translated(const Block &block) {
    Block out;
    out.reserve(block.size());
    for (const Stmt &statement : block) {
      location_ = statement.location;
      if (comparesPointers(statement))
        allowForCoincidences(editable(&statement), out);
      if (statement.is<Stop>() && end_)
        out.emplace_back(Goto{*end_}, location_);
      else if (statement.is<Stop>())
        stop(out);
      else
        translate(statement, out);
    }
    return out;
  }

  void translate(const Stmt &statement, Block &out) {
    if (const auto *branch = statement.as<If>())
      out.emplace_back(
          If{pointers_->scalar(branch->condition), translated(branch->whenTrue), translated(branch->whenFalse)},
          statement.location);
    else if (const auto *loop = statement.as<Loop>())
      out.emplace_back(Loop{translated(loop->body)}, statement.location);
    else if (const auto *allocation = statement.as<Allocate>())
      allocate(*allocation, out);
    else if (const auto *read = statement.as<Load>())
      load(*read, out);
    else if (const auto *write = statement.as<Store>())
      store(*write, out);
    else if (const auto *disposal = statement.as<Free>())
      free(pointers_->pointer(disposal->pointer), out);
    else if (const auto *release = statement.as<Release>())
      setState(pointers_->pointer(release->pointer), ObjectState::Dead, out);
    else if (const auto *protection = statement.as<Protect>())
      setState(pointers_->pointer(protection->pointer), ObjectState::ReadOnly, out);
    else if (const auto *measurement = statement.as<Measure>())
      measure(*measurement, out);
    else if (statement.is<Call>() || statement.is<Return>() || statement.is<Copy>() || statement.is<Fill>())
      internalError("a call or a block operation is left in the program");
    else
      translateValues(statement, out);
  }

  void translateValues(Stmt statement, Block &out) {
    if (const auto *assign = statement.as<Assign>(); assign != nullptr && assign->value.sort() == Sort::Pointer) {
      Pointer value = pointers_->pointer(assign->value);
      return pointers_->assign(assign->target, value.address, value.offset, out, location_);
    }
    if (const auto *choice = statement.as<Havoc>())
      return havoc(*choice, out);
    bool hasPointer = false;
    forEachMutableExpr(statement, [&](Expr &expr) {
      hasPointer |= expr.sort() == Sort::Pointer;
      expr = hasPointer ? expr : pointers_->scalar(expr);
    });
    if (hasPointer)
      statement.kind = GiveUp{"a pointer is the argument of a predicate"};
    out.push_back(std::move(statement));
  }

  void havoc(Havoc choice, Block &out) {
    VarId target = choice.target;
    if (!pointers_->typeOf(target).isPointer()) {
      out.emplace_back(std::move(choice), location_);
      return;
    }
    Expr address = arbitraryAddress(program_, result_, std::move(choice), out, location_);
    pointers_->assign(target, address, constant(0), out, location_);
  }

  void allocate(const Allocate &allocation, Block &out) {
    SiteId site = pointsTo_.siteOf(allocation);
    const SitePlacement &placement = layout_[site];
    const Layout &layout = layout_[placement.region];
    New creation{allocation.target, placement.region};
    auto set = [&](std::optional<FieldId> field, const Expr &value) {
      if (field)
        creation.values.push_back({*field, value});
    };
    for (const auto &[position, variants] : layout.cells) {
      for (const Cell &cell : variants) {
        bool isZero = allocation.zeroed || !llvm::is_contained(cell.sites, site);
        if (isZero || cell.piece)
          set(cell.address, constant(0));
        set(cell.piece, constant(0));
        if (isZero)
          set(cell.bits, constant(0));
        if (isZero && cell.offset)
          set(cell.offset, cell.piece ? constant(0) : cell.form.encode(constant(0)));
      }
    }
    set(layout.start, constant(placement.shift));
    set(layout.size,
        quotient(pointers_->scalar(allocation.size) + constant(placement.shift - layout.origin()), layout.sizeUnit));
    set(program_.regions[placement.region].state,
        objectState(allocation.storage == Storage::Heap ? ObjectState::Heap : ObjectState::Variable));
    out.emplace_back(std::move(creation), location_);
    if (pointers_->hasOffset(allocation.target))
      pointers_->assign(allocation.target, program_.ref(allocation.target), constant(placement.shift), out, location_);
  }

  // ---- Pointers into different blocks that are equal ----

  /// Makes each comparison arbitrary wherever the answer depends on where the blocks lie.
  void allowForCoincidences(Stmt &statement, Block &out) {
    auto loosen = [&](const Expr &node) {
      if (!comparesPointers(node))
        return node;
      Pointer left = pointers_->pointer(node.operand(0)), right = pointers_->pointer(node.operand(1));
      Expr leftFirst = mayFollow(statement, left, right, out), rightFirst = mayFollow(statement, right, left, out);
      if ((leftFirst || rightFirst).isFalse())
        return node;
      Expr coincide = program_.ref(program_.addVariable("coincide", Type::machine(1, false), Role::Ghost));
      Block doubt =
          blockWith({Havoc{coincide.variable(), Origin::Unmodelled, "whether two blocks share an address"}, location_});
      appendIf(out, (leftFirst || rightFirst) && left.isObject() && right.isObject() && !haveSameBlock(left, right),
               std::move(doubt), blockWith({Assign{coincide.variable(), constant(0)}, location_}), location_);
      return node || toCondition(coincide);
    };
    forEachMutableExpr(statement, [&](Expr &expr) { expr = transform(expr, loosen); });
  }

  /// Whether the block of `second` may have come after that of `first`, follow it, or end it, so that the two are
  /// equal.
  Expr mayFollow(const Stmt &statement, const Pointer &first, const Pointer &second, Block &out) const {
    Headers header = headers(out);
    Expr offset = first.offsetInside(), otherOffset = second.offsetInside();
    std::vector<Expr> ways;
    if (coincidences_.mayReuse(statement, first.value, second.value))
      ways.push_back(equal(header.stateOf(first), objectState(ObjectState::Dead)));
    if (coincidences_.mayAdjoin(first.value, second.value)) {
      bool mayBeEmpty = first.value.anySite([&](SiteId site) { return pointsTo_[site].isEmptyVariable(); });
      ways.push_back(
          allOf({equal(offset, header.endOf(first)), boolean(mayBeEmpty) || less(header.startOf(first), offset),
                 equal(otherOffset, header.startOf(second))}));
    }
    if (coincidences_.mayShareEnd(first.value, second.value)) {
      Expr end = header.endOf(first), otherEnd = header.endOf(second);
      ways.push_back(allOf({equal(end - offset, otherEnd - otherOffset), less(header.startOf(first), offset)}));
    }
    return anyOf(ways);
  }

  // ---- Pointers that have left their blocks ----

  Expr isStray(const Pointer &pointer, Block &out) const {
    Pointees onHeap = pointer.value;
    llvm::erase_if(onHeap.targets, [&](const Target &target) { return !isOnHeap(target.site); });
    if (!PointsTo::mayStartEarly(onHeap, holdingMargin) && !pointsTo_.mayEndLate(onHeap, 0))
      return boolean(false);
    return pointer.isObject() && !headers(out).contains(pointer, 0, holdingMargin);
  }

  /// When the program ends, such a pointer can no longer come back, and so does not hold its block.
  void dropStrayPointers(Block &out) {
    for (VarId id : result_.holders) {
      Expr strays = isStray(pointers_->pointer(variable(id, Type::pointer())), out);
      appendIf(out, strays, blockWith({Assign{id, constant(0)}, location_}), {}, location_);
    }
  }

  void stop(Block &out) {
    if (isChecked(Property::ValidMemtrack))
      dropStrayPointers(out);
    out.emplace_back(Stop{}, location_);
  }

  // ---- Loads and stores ----

  Expr isAllocated(const Pointer &pointer) const {
    Expr isObject = pointer.isObject();
    if (isObject.isConstant())
      return isObject;
    return isObject && lessEqual(pointer.address, program_.ref(program_.regions[*pointer.form.region].counter));
  }

  void require(const Expr &condition, Property property, const char *message, Block &out) const {
    if (!condition.isTrue())
      out.emplace_back(Assert{condition, property, message}, location_);
  }

  struct Hazards {
    bool missesObject = false;
    bool leavesBlock = false;
    bool isDead = false;
    bool isReadOnly = false;
    bool any() const { return missesObject || leavesBlock || isDead || isReadOnly; }
  };

  Hazards hazardsOf(const Pointer &pointer, Integer width, bool writes) const {
    Hazards hazards{.missesObject = !pointer.form.outside.empty() || !pointer.form.region,
                    .leavesBlock =
                        PointsTo::mayStartEarly(pointer.value) || pointsTo_.mayEndLate(pointer.value, width)};
    for (const auto &[id, offsets] : pointer.value.targets) {
      const Site &site = pointsTo_[id];
      if (site.allocation->shape && program_.shapes[*site.allocation->shape].isFrame)
        return {};
      hazards.isDead |= layout_[id].mayDie;
      hazards.isReadOnly |= writes && layout_[id].mayBeProtected;
    }
    return hazards;
  }

  void checkAccess(const Pointer &pointer, Integer width, bool writes, Block &out) {
    Hazards hazards = hazardsOf(pointer, width, writes);
    if (!isChecked(Property::ValidDeref)) {
      if (hazards.any())
        assumeValid(program_, options_);
      if (hazards.missesObject && options_.assumeNonNull)
        out.emplace_back(Assume{pointer.isObject()}, location_);
      return;
    }
    if (hazards.missesObject)
      require(isAllocated(pointer), Property::ValidDeref, "dereference of a null or invalid pointer", out);
    if (hazards.isDead)
      require(notEqual(headers(out).stateOf(pointer), objectState(ObjectState::Dead)), Property::ValidDeref,
              "access to a block whose life has ended", out);
    if (hazards.leavesBlock)
      require(headers(out).contains(pointer, width), Property::ValidDeref, "access out of bounds", out);
    if (hazards.isReadOnly)
      require(notEqual(headers(out).stateOf(pointer), objectState(ObjectState::ReadOnly)), Property::ValidDeref,
              "write to read-only memory", out);
  }

  /// Splits an access by the positions where it may start. Returns false if it is certainly invalid.
  bool access(const Pointer &pointer, Type type, bool writes, Block &out,
              llvm::function_ref<void(CellAccess &, Block &)> perform) {
    std::int64_t width = widthOf(program_, type);
    checkAccess(pointer, width, writes, out);
    std::vector<Case> cases;
    Expr offset = pointer.offsetInside();
    for (const auto &[position, sites] : layout_.positionsOf(pointer.value, width)) {
      const Layout &layout = layout_[*pointer.form.region];
      Expr start = position.inElement ? modulo(offset - constant(layout.origin()), constant(layout.period)) : offset;
      Case &each = cases.emplace_back(Case{equal(start, constant(position.offset)), {}});
      if (position.inElement)
        keepOutOfHeader(layout, offset, width, each.body);
      CellAccess cells(program_, layout, pointer, position, sites.front(), type, location_);
      perform(cells, each.body);
    }
    bool isPossible = !cases.empty();
    appendCases(out, std::move(cases), location_);
    return isPossible;
  }

  void keepOutOfHeader(const Layout &layout, const Expr &offset, Integer width, Block &out) const {
    Expr isEarly = layout.elementsStart ? less(offset, constant(*layout.elementsStart)) : boolean(false);
    Expr isLate = layout.elementsEnd ? less(constant(*layout.elementsEnd), offset + constant(width)) : boolean(false);
    appendGiveUpIf(out, isEarly || isLate, "an index leaves the array member that it belongs to", location_);
  }

  StoredNumbers numbersIn(VarId pointer) const {
    if (pointsTo_.valueOf(pointer).others != Offsets::any())
      return StoredNumbers::None;
    return castsAddresses_ ? StoredNumbers::MayBeAddresses : StoredNumbers::Plain;
  }

  void load(const Load &read, Block &out) {
    Type type = pointers_->typeOf(read.target);
    bool isPossible = access(pointers_->pointer(read.pointer), type, false, out, [&](CellAccess &cells, Block &body) {
      if (type.isPointer()) {
        auto [address, offset] = cells.loadPointer(pointers_->hasOffset(read.target), numbersIn(read.target), body);
        pointers_->assign(read.target, address, offset, body, location_);
      } else {
        Expr value = cells.loadInteger(body);
        body.emplace_back(Assign{read.target, value}, location_);
      }
    });
    if (!isPossible)
      havoc({read.target, Origin::Uninitialised, "an invalid read"}, out);
  }

  void store(const Store &write, Block &out) {
    bool tracksBlocks = isChecked(Property::ValidMemtrack);
    if (tracksBlocks && write.type.isPointer())
      appendGiveUpIf(out, isStray(pointers_->pointer(write.value), out), "a pointer outside its block is stored",
                     location_);
    access(pointers_->pointer(write.pointer), write.type, true, out, [&](CellAccess &cells, Block &body) {
      if (tracksBlocks)
        cells.keepPointersWhole(body);
      if (write.type.isPointer())
        cells.storePointer(pointers_->pointer(write.value), body);
      else
        cells.storeInteger(pointers_->scalar(write.value), body);
    });
  }

  // ---- The ends of blocks ----

  Expr isNull(const Pointer &pointer) const { return pointers_->areEqual(pointer, pointers_->pointer(nullPointer())); }

  /// For a pointer that is not null.
  void checkFree(Pointer pointer, Block &out) {
    if (!isChecked(Property::ValidFree))
      return assumeValid(program_, options_);
    require(mayBeOnHeap(pointer.value) ? isAllocated(pointer) : boolean(false), Property::ValidFree,
            "free of a pointer that malloc did not return", out);
    if (!mayBeOnHeap(pointer.value))
      return;
    require(equal(headers(out).stateOf(pointer), objectState(ObjectState::Heap)), Property::ValidFree,
            "free of a block that is already freed, or not on the heap", out);
    llvm::erase_if(pointer.value.targets, [&](const Target &target) { return !isOnHeap(target.site); });
    require(equal(pointer.offsetInside(), headers(out).startOf(pointer)), Property::ValidFree,
            "free of a pointer into the middle of a block", out);
  }

  void free(const Pointer &pointer, Block &out) {
    Block body;
    if (!isNull(pointer).isTrue())
      checkFree(pointer, body);
    if (isChecked(Property::ValidFree))
      writeState(pointer, ObjectState::Dead, body);
    else
      setState(pointer, ObjectState::Dead, body);
    appendIf(out, isChecked(Property::ValidFree) ? !isNull(pointer) : boolean(true), std::move(body), {}, location_);
  }

  void writeState(const Pointer &pointer, ObjectState state, Block &out) const {
    if (std::optional<RegionId> region = pointer.form.region)
      out.emplace_back(
          Write{{*region, pointer.address, std::nullopt}, {{*program_.regions[*region].state, objectState(state)}}},
          location_);
  }

  void setState(const Pointer &pointer, ObjectState state, Block &out) const {
    Block body;
    writeState(pointer, state, body);
    appendIf(out, pointer.isObject(), std::move(body), {}, location_);
  }

  void measure(const Measure &measurement, Block &out) {
    Pointer pointer = pointers_->pointer(measurement.pointer);
    Block check, body;
    if (measurement.isForRealloc && !isNull(pointer).isTrue())
      checkFree(pointer, check);
    appendIf(out, !isNull(pointer), std::move(check), {}, location_);
    if (pointer.form.region) {
      Expr start = headers(body).startOf(pointer), end = headers(body).endOf(pointer);
      body.emplace_back(Assign{measurement.target, end - start}, location_);
    }
    appendIf(out, pointer.isObject(), std::move(body), blockWith({Assign{measurement.target, constant(0)}, location_}),
             location_);
  }

  Program &program_;
  const PointsTo &pointsTo_;
  const LoweringOptions &options_;
  Coincidences coincidences_;
  HeapLayout layout_;
  std::optional<PointerTranslator> pointers_;
  Translation result_;
  std::optional<LabelId> end_; ///< The one place where the program stops, if it is that large.
  Location location_;
  bool castsAddresses_ = false;
};

} // namespace

Expr arbitraryAddress(Program &program, Translation &translation, Havoc havoc, Block &out, Location location) {
  havoc.target = program.addVariable(program.variables[havoc.target].name + "_any", Type::unbounded(), Role::Ghost);
  translation.arbitraryPointers.push_back(havoc.target);
  Expr any = program.ref(havoc.target);
  out.emplace_back(std::move(havoc), location);
  return ite(less(any, constant(0)), any, constant(0));
}

Translation translateToObjects(Program &program, const PointsTo &pointsTo, const LoweringOptions &options) {
  return ObjectTranslator(program, pointsTo, options).run();
}

} // namespace unheap::lower
