// Expands `Copy` and `Fill`. The choice of types is a guess that affects only how plain the result is: every byte is
// covered, and loading the bytes of a pointer as an integer gives up.
#include "regions/PointsTo.h"
#include "regions/Shapes.h"
#include "unheap/kernel/lower/Passes.h"

namespace unheap::lower {
namespace {

/// Longer operations become loops, unless they cover a single struct.
constexpr Integer longestUnrolled = 128;
constexpr Integer longestElement = 1024;

struct Chunk {
  Integer offset;
  Type type;
};

class BlockExpander {
public:
  BlockExpander(Program &program, const PointsTo &pointsTo, const Stmt &statement)
      : program_(program), pointsTo_(pointsTo), copy_(statement.as<Copy>()), fill_(statement.as<Fill>()),
        location_(statement.location), destination_(copy_ != nullptr ? copy_->destination : fill_->destination),
        size_(copy_ != nullptr ? copy_->size : fill_->size) {
    targets_ = pointsTo.valueOf(destination_).targets;
    if (copy_ == nullptr)
      return;
    for (const Target &source : pointsTo.valueOf(copy_->source).targets) {
      for (const Target &target : pointsTo.valueOf(destination_).targets)
        mayOverlap_ |= target.site == source.site;
      targets_.push_back(source);
    }
  }

  Block expand() {
    Integer element = elementSize();
    if (size_.isConstant() && size_.value() <= std::max(longestUnrolled, element))
      return transfer(constant(0), 0, size_.value());
    Block out;
    Expr count = quotient(size_, element);
    Integer tail = size_.isConstant() ? size_.value() % element : 0;
    if (Offsets sizes = pointsTo_.valueOf(size_).others;
        !size_.isConstant() && sizes.differsBy(Offsets::congruent(0, element), 1, element - 1))
      appendGiveUpIf(out, notEqual(modulo(size_, constant(element)), constant(0)),
                     "only a part of an element is copied or set", location_);
    Block forwards = loop(count, element, false), backwards = transfer(constant(0), whole(tail), tail);
    append(forwards, transfer(constant(0), whole(tail), tail));
    append(backwards, loop(count, element, true));
    appendIf(out, mayOverlap_ ? lessEqual(offsetOf(destination_), offsetOf(copy_->source)) : boolean(true),
             std::move(forwards), std::move(backwards), location_);
    return out;
  }

private:
  Integer whole(Integer tail) const { return tail == 0 ? 0 : size_.value() - tail; }

  Integer elementSize() const {
    Integer stride = 0, declared = 0, widest = 1;
    for (const Target &target : targets_) {
      const Site &site = pointsTo_[target.site];
      for (const Usage &usage : site.usages) {
        widest = std::max<Integer>(widest, widthOf(program_, usage.type));
        if (!usage.offsets.isFinite())
          stride = greatestCommonDivisor(stride, usage.offsets.stride());
      }
      if (site.allocation->shape && !target.offsets.empty())
        declared = greatestCommonDivisor(declared, declaredElementSize(*site.allocation, target.offsets.first()));
    }
    if (size_.isConstant(declared) && declared > 0 && declared <= longestElement)
      return declared;
    Integer size = stride != 0 ? stride : declared != 0 ? declared : widest;
    return size <= longestElement ? size : widest;
  }

  Integer declaredElementSize(const Allocate &allocation, Integer offset) const {
    std::optional<Scalar> first = scalarAt(program_, allocation, offset, Sort::Pointer);
    return first && first->member->count != 1 ? first->member->stride : program_.shapes[*allocation.shape].size;
  }

  /// The type for the bytes from `offset` on, of which `room` are left. A pointer wins over anything else.
  std::optional<Type> typeAt(Integer offset, Integer room) const {
    std::optional<Type> best;
    auto consider = [&](Type type) {
      if (widthOf(program_, type) <= room && (!best || (type.isPointer() && !best->isPointer())))
        best = type;
    };
    for (const Target &target : targets_)
      for (const Usage &usage : pointsTo_[target.site].usages)
        if (usage.offsets.differsBy(target.offsets, offset, offset))
          consider(usage.type);
    for (const Target &target : targets_)
      if (auto scalar =
              scalarAt(program_, *pointsTo_[target.site].allocation, target.offsets.first() + offset, Sort::Pointer))
        consider(scalar->member->type);
    // `_Bool` has fewer values than its byte.
    if (best && best->isMachine() && best->bits % 8 != 0)
      return Type::machine(widthOf(program_, *best) * 8, false);
    return best;
  }

  std::vector<Chunk> chunksOf(Integer start, Integer length) const {
    std::vector<Chunk> chunks;
    for (Integer offset = start, end = start + length; offset < end; offset += widthOf(program_, chunks.back().type)) {
      std::optional<Type> type = typeAt(offset, end - offset);
      unsigned gap = 1;
      while (!type && gap < 4 && offset + gap < end && !typeAt(offset + gap, end - offset - gap))
        ++gap;
      chunks.push_back({offset, type.value_or(Type::machine(gap == 4 && offset % 4 == 0 ? 32 : 8, false))});
    }
    return chunks;
  }

  Expr pattern(Type type) const {
    Integer ones = 0;
    for (unsigned byte = 0; byte < widthOf(program_, type); ++byte)
      ones = ones * 256 + 1;
    Expr bits = fill_->byte * constant(ones);
    return type.isPointer() ? makePointer(constant(0), wrap(Type::machine(8 * program_.pointerBytes(), true), bits))
                            : wrap(type, bits);
  }

  /// Reads all before it writes any, so the two ranges may overlap.
  Block transfer(const Expr &base, Integer start, Integer length) {
    Block loads, stores;
    std::vector<VarId> values;
    for (const auto &[offset, type] : chunksOf(start, length)) {
      Expr distance = base + constant(offset);
      if (copy_ != nullptr) {
        values.push_back(program_.addVariable("copied", type, Role::Temporary));
        loads.emplace_back(Load{values.back(), advance(copy_->source, distance)}, location_);
      }
      Expr value = copy_ != nullptr ? program_.ref(values.back()) : pattern(type);
      stores.emplace_back(Store{advance(destination_, distance), value, type}, location_);
    }
    append(loads, std::move(stores));
    appendClearing(loads, program_, values, location_);
    return loads;
  }

  /// The loop has no location, since it is none of the user's.
  Block loop(const Expr &count, Integer element, bool backwards) {
    VarId done = program_.addVariable("element", Type::unbounded(), Role::Ghost);
    Expr index = backwards ? count - program_.ref(done) - constant(1) : program_.ref(done);
    Block body;
    appendIf(body, !less(program_.ref(done), count), blockWith(Break{}), {}, location_);
    append(body, transfer(index * constant(element), 0, element));
    body.emplace_back(Assign{done, program_.ref(done) + constant(1)}, location_);
    Block out = blockWith({Assign{done, constant(0)}, location_});
    out.emplace_back(Loop{std::move(body)});
    return out;
  }

  Program &program_;
  const PointsTo &pointsTo_;
  const Copy *copy_;
  const Fill *fill_;
  Location location_;
  Expr destination_;
  Expr size_;
  llvm::SmallVector<Target, 1> targets_;
  bool mayOverlap_ = false;
};

/// Turns `p = malloc(n); memset(p, 0, n)` into `calloc`, which needs no loop.
void zeroAtAllocation(const Program &program, Block &body) {
  Stmt *previous = nullptr;
  for (Stmt &statement : body) {
    Allocate *allocation = previous != nullptr ? previous->as<Allocate>() : nullptr;
    previous = &statement;
    if (auto *branch = statement.as<If>()) {
      zeroAtAllocation(program, branch->whenTrue);
      zeroAtAllocation(program, branch->whenFalse);
    } else if (auto *loop = statement.as<Loop>()) {
      zeroAtAllocation(program, loop->body);
    } else if (const auto *fill = statement.as<Fill>(); fill != nullptr && allocation != nullptr) {
      if (fill->destination == program.ref(allocation->target) && fill->byte.isConstant(0) &&
          fill->size == allocation->size && !mentions(fill->size, allocation->target)) {
        allocation->zeroed = true;
        blank(statement);
      }
    }
  }
}

} // namespace

void expandBlockOperations(Program &program) {
  zeroAtAllocation(program, program.body());
  std::vector<Stmt *> operations;
  forEachMutableStatement(program.body(), [&](Stmt &statement) {
    if (statement.is<Copy>() || statement.is<Fill>())
      operations.push_back(&statement);
  });
  if (operations.empty())
    return;
  PointsTo pointsTo(program);
  for (Stmt *operation : operations)
    operation->kind = If{boolean(true), BlockExpander(program, pointsTo, *operation).expand(), {}};
}

} // namespace unheap::lower
