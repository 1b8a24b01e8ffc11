#pragma once

#include "unheap/ir/Program.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/SmallVector.h>

namespace unheap::step {

struct FieldRef {
  ir::RegionId region;
  ir::FieldId field;
  auto operator<=>(const FieldRef &) const = default;
};

/// In formulas, each field of a program is an uninterpreted function of the address, and of the index if it has one.
class Fields {
public:
  /// The program must outlive this.
  explicit Fields(const ir::Program &program);

  const ir::Program &program() const { return program_; }
  const std::vector<FieldRef> &fields() const { return fields_; }
  const ir::Field &declaration(FieldRef ref) const { return program_.regions[ref.region].fields[ref.field]; }

  ir::Expr field(FieldRef ref, const ir::Expr &address, const std::optional<ir::Expr> &index = std::nullopt) const;
  std::uint32_t symbolOf(FieldRef ref) const {
    return firstSymbol_[ref.region] + static_cast<std::uint32_t>(ref.field);
  }
  /// The field that an `Apply` node reads. Symbols from `fieldCount` on are free for other uses.
  FieldRef fieldOf(const ir::Expr &application) const { return fields_[application.symbol()]; }
  bool isField(const ir::Expr &expr) const { return expr.op() == ir::Op::Apply && expr.symbol() < fieldCount(); }
  std::uint32_t fieldCount() const { return static_cast<std::uint32_t>(fields_.size()); }

  ir::Expr counter(ir::RegionId region) const { return program_.ref(program_.regions[region].counter); }
  ir::Expr isAllocated(ir::RegionId region, const ir::Expr &address) const;

private:
  const ir::Program &program_;
  std::vector<FieldRef> fields_;
  Table<ir::RegionId, std::uint32_t> firstSymbol_;
};

/// A change to one field, on the paths where `guard` holds. Without an index, it sets all of an object's elements.
struct Update {
  ir::Expr guard;
  FieldRef field;
  ir::Expr address;
  std::optional<ir::Expr> index;
  /// Nothing where the contents become unknown. They are then given by the function `unknown`.
  std::optional<ir::Expr> value;
  std::uint32_t unknown = 0;
  /// Whether it is about every object above the address, in place of the one at it.
  bool isAboveAddress = false;
};

/// What the fields' functions say, changed by a list of updates. One list serves all paths: an update that is not on
/// the path taken has a false guard.
class Heap {
public:
  explicit Heap(const Fields &fields) : fields_(&fields) {}

  const std::vector<Update> &updates() const { return updates_; }
  std::size_t size() const { return updates_.size(); }
  void add(Update update);
  void truncate(std::size_t size);

  /// The value of a field after the first `count` updates.
  ir::Expr read(std::size_t count, FieldRef field, const ir::Expr &address,
                const std::optional<ir::Expr> &index = std::nullopt) const;
  /// The indices at which elements of an array may have been set.
  std::vector<ir::Expr> indicesSet(FieldRef field, const ir::Expr &address) const;

private:
  /// A field's symbol, an address and an index. Updates are filed by those that are constant, so that a read in a large
  /// heap need not look at them all.
  using Key = std::tuple<std::uint32_t, std::int64_t, std::int64_t>;
  using Positions = llvm::SmallVector<std::uint32_t, 2>;

  llvm::SmallVector<Key, 3> keysOf(const Update &update) const;
  /// Latest first, until `visit` returns false.
  void forEachCandidate(FieldRef field, const ir::Expr &address, const std::optional<ir::Expr> &index,
                        llvm::function_ref<bool(std::size_t)> visit) const;
  ir::Expr valueIn(const Update &update, const ir::Expr &address, const std::optional<ir::Expr> &index) const;

  const Fields *fields_;
  std::vector<Update> updates_;
  llvm::DenseMap<Key, Positions> filed_;
};

} // namespace unheap::step
