#include "Rules.h"

#include <llvm/ADT/STLExtras.h>

namespace unheap::encode {
using namespace ir;
namespace {

/// Keeps the objects of the latest accesses, newest first. An entry holds a valid address, or zeros when it is empty.
class CachedRules final : public Rules {
public:
  CachedRules(std::unique_ptr<Rules> rules, const Partition &partition, unsigned entries) : rules_(std::move(rules)) {
    for (unsigned number = 1; number <= entries; ++number) {
      std::string name = entries == 1 ? "cache" : "cache" + std::to_string(number);
      entries_.push_back({partition.declareKey(name), partition.declareObject(name)});
    }
  }

  void start(Code &code) override { rules_->start(code); }

  /// No entry has the fresh address. One entry cannot hold all the elements of an array.
  void alloc(Code &code, const Access &access, const std::optional<Tuple> &object) override {
    rules_->alloc(code, access, object);
    if (object && access.key.size() == entries_.front().key.size()) {
      shift(code);
      fillFirst(code, access, *object);
    }
  }

  void write(Code &code, const Access &access, const Tuple &object) override {
    rules_->write(code, access, object);
    code.when(access.isValid, [&] {
      code.when(!isAt(entries_.front().key, access), [&] {
        dropStaleCopies(code, access);
        shift(code);
      });
      fillFirst(code, access, object);
    });
  }

  void countRead(Code &code) override { rules_->countRead(code); }

  void read(Code &code, const Access &access, const Tuple &result) override { readFrom(0, code, access, result); }

private:
  struct Entry {
    Tuple key;
    Tuple object;
  };

  void readFrom(std::size_t position, Code &code, const Access &access, const Tuple &result) {
    if (position == entries_.size()) {
      rules_->read(code, access, result);
      code.when(access.isValid, [&] {
        shift(code);
        fillFirst(code, access, result);
      });
      return;
    }
    // Null must not hit an empty entry.
    code.when(
        access.isValid && isAt(entries_[position].key, access), [&] { code.assign(result, entries_[position].object); },
        [&] { readFrom(position + 1, code, access, result); });
  }

  /// The last entry is about to fall out anyway. The others would be found only after the new copy, but an invariant
  /// is simpler when every entry is true.
  void dropStaleCopies(Code &code, const Access &access) const {
    for (std::size_t position = 1; position + 1 < entries_.size(); ++position) {
      const Tuple &key = entries_[position].key;
      code.when(isAt(key, access), [&] { code.assign(key, Tuple(key.size(), constant(0))); });
    }
  }

  void shift(Code &code) const {
    for (std::size_t position = entries_.size() - 1; position > 0; --position) {
      const Entry &older = entries_[position], &newer = entries_[position - 1];
      code.assign(join(older.key, older.object), join(newer.key, newer.object));
    }
  }

  void fillFirst(Code &code, const Access &access, const Tuple &object) const {
    code.assign(join(entries_.front().key, entries_.front().object), join(access.key, object));
  }

  std::unique_ptr<Rules> rules_;
  std::vector<Entry> entries_;
};

} // namespace

std::unique_ptr<Rules> withCache(std::unique_ptr<Rules> rules, const Partition &partition, unsigned entries) {
  return entries == 0 ? std::move(rules) : std::make_unique<CachedRules>(std::move(rules), partition, entries);
}

} // namespace unheap::encode
