#include "unheap/kernel/step/Heap.h"

#include <llvm/ADT/STLExtras.h>

#include <unordered_set>

namespace unheap::step {
namespace {

using namespace ir;

/// In a key: that the address or index is no constant, and that it may be anything.
constexpr std::int64_t symbolic = -1, any = -2;

std::int64_t keyOf(const std::optional<Expr> &value) {
  return value && value->isConstant() && value->value() >= 0 && value->value() < INT32_MAX ? value->value() : symbolic;
}

} // namespace

Fields::Fields(const Program &program) : program_(program) {
  for (RegionId region : program.regions.ids()) {
    firstSymbol_.add(fieldCount());
    for (FieldId field : program.regions[region].fields.ids())
      fields_.push_back({region, field});
  }
}

Expr Fields::field(FieldRef ref, const Expr &address, const std::optional<Expr> &index) const {
  return index ? application(symbolOf(ref), {address, *index}) : application(symbolOf(ref), {address});
}

Expr Fields::isAllocated(RegionId region, const Expr &address) const {
  return less(constant(0), address) && lessEqual(address, counter(region));
}

llvm::SmallVector<Heap::Key, 3> Heap::keysOf(const Update &update) const {
  std::uint32_t symbol = fields_->symbolOf(update.field);
  std::int64_t address = update.isAboveAddress ? symbolic : keyOf(update.address);
  return {{symbol, any, any}, {symbol, address, any}, {symbol, address, keyOf(update.index)}};
}

void Heap::add(Update update) {
  for (const Key &key : keysOf(update))
    filed_[key].push_back(updates_.size());
  updates_.push_back(std::move(update));
}

void Heap::truncate(std::size_t size) {
  for (; updates_.size() > size; updates_.pop_back())
    for (const Key &key : keysOf(updates_.back()))
      filed_[key].pop_back();
}

void Heap::forEachCandidate(FieldRef field, const Expr &address, const std::optional<Expr> &index,
                            llvm::function_ref<bool(std::size_t)> visit) const {
  llvm::SmallVector<llvm::ArrayRef<std::uint32_t>, 3> lists;
  auto include = [&](std::int64_t addressKey, std::int64_t indexKey) {
    if (auto found = filed_.find({fields_->symbolOf(field), addressKey, indexKey}); found != filed_.end())
      lists.push_back(found->second);
  };
  if (keyOf(address) == symbolic) {
    include(any, any);
  } else {
    include(symbolic, any);
    include(keyOf(address), keyOf(index) == symbolic ? any : symbolic);
    if (keyOf(index) != symbolic)
      include(keyOf(address), keyOf(index));
  }
  for (;;) {
    llvm::erase_if(lists, [](llvm::ArrayRef<std::uint32_t> list) { return list.empty(); });
    auto *latest = std::ranges::max_element(lists, {}, [](llvm::ArrayRef<std::uint32_t> list) { return list.back(); });
    if (lists.empty() || !visit(latest->back()))
      return;
    *latest = latest->drop_back();
  }
}

Expr Heap::valueIn(const Update &update, const Expr &address, const std::optional<Expr> &index) const {
  if (update.value)
    return *update.value;
  if (update.isAboveAddress)
    return application(update.unknown, {address, index.value_or(constant(0))});
  // An uninitialised pointer points to no object.
  Expr element = application(update.unknown, {*index});
  return fields_->declaration(update.field).pointsTo ? ite(less(constant(0), element), constant(0), element) : element;
}

Expr Heap::read(std::size_t count, FieldRef field, const Expr &address, const std::optional<Expr> &index) const {
  llvm::SmallVector<std::pair<Expr, Expr>, 4> cases;
  std::unordered_set<Expr> settled;
  forEachCandidate(field, address, index, [&](std::size_t position) {
    if (position >= count)
      return true;
    const Update &update = updates_[position];
    Expr hits =
        update.guard && (update.isAboveAddress ? less(update.address, address) : equal(address, update.address));
    if (update.index)
      hits = hits && equal(*index, *update.index);
    if (hits.isTrue() || (!hits.isFalse() && settled.insert(hits).second))
      cases.emplace_back(hits, valueIn(update, address, index));
    return !hits.isTrue();
  });
  Expr value = !cases.empty() && cases.back().first.isTrue() ? cases.pop_back_val().second
                                                             : fields_->field(field, address, index);
  for (const auto &[hits, written] : llvm::reverse(cases))
    value = ite(hits, written, value);
  return value;
}

std::vector<Expr> Heap::indicesSet(FieldRef field, const Expr &address) const {
  std::vector<Expr> indices;
  std::unordered_set<Expr> seen;
  forEachCandidate(field, address, std::nullopt, [&](std::size_t position) {
    if (const std::optional<Expr> &index = updates_[position].index; index && seen.insert(*index).second)
      indices.push_back(*index);
    return true;
  });
  return indices;
}

} // namespace unheap::step
