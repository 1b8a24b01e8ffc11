#include "Rules.h"

#include <llvm/ADT/STLExtras.h>

namespace unheap::encode {
using namespace ir;
namespace {

/// A log of all writes, which a read searches backwards. The integer level has no array that can change, so the log is
/// a set of arbitrary streams, and appending assumes that their next elements are the right ones.
class TraceRules final : public Rules {
public:
  TraceRules(const Partition &partition, bool hasIndex)
      : keys_(partition.declareKey("log", Type::stream())), objects_(partition.declareObject("log", Type::stream())),
        size_(partition.declare("log_size")), entry_(partition.declare("log_entry")), defObj_(partition.defObj()) {
    if (hasIndex)
      coversAllIndices_ = {partition.declare("log_all_indices", Type::stream())};
  }

  void start(Code &code) override { code.havoc(join(keys_, coversAllIndices_, objects_)); }

  void alloc(Code &code, const Access &access, const std::optional<Tuple> &object) override {
    if (object)
      write(code, access, *object);
  }

  void write(Code &code, const Access &access, const Tuple &object) override {
    Tuple key = access.key;
    key.resize(keys_.size(), constant(0));
    Tuple isArray(coversAllIndices_.size(), constant(access.key.size() < keys_.size() ? 1 : 0));
    Tuple columns = join(keys_, coversAllIndices_, objects_), values = join(key, isArray, object);
    code.when(access.isValid, [&] {
      for (auto [column, value] : llvm::zip(columns, values))
        code.assume(equal(select(column, size_), value));
      code.increment({size_});
    });
  }

  void read(Code &code, const Access &access, const Tuple &result) override {
    code.assign(result, defObj_);
    code.assign(entry_, size_);
    code.loopWhile(less(constant(0), entry_), [&] {
      code.assign(entry_, entry_ - constant(1));
      code.when(entryIsAt(access), [&] {
        code.assign(result, entryOf(objects_));
        code.add(Break{});
      });
    });
  }

private:
  Tuple entryOf(const Tuple &columns) const {
    Tuple entry;
    for (const Expr &column : columns)
      entry.push_back(select(column, entry_));
    return entry;
  }

  Expr entryIsAt(Access access) const {
    Tuple key = entryOf(keys_);
    if (coversAllIndices_.empty())
      return isAt(key, access);
    Expr isAtIndex = toCondition(entryOf(coversAllIndices_).front()) || equal(key.back(), access.key.back());
    access.key.pop_back();
    return isAt(key, access) && isAtIndex;
  }

  Tuple keys_;
  Tuple objects_;
  Tuple coversAllIndices_;
  Expr size_;
  Expr entry_;
  Tuple defObj_;
};

} // namespace

std::unique_ptr<Rules> makeTrace(const Partition &partition, bool hasIndex) {
  return std::make_unique<TraceRules>(partition, hasIndex);
}

} // namespace unheap::encode
