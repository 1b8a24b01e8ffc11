#pragma once

#include <cassert>
#include <cstddef>
#include <utility>
#include <vector>

namespace unheap {

template <typename Id> constexpr std::size_t indexOf(Id id) { return static_cast<std::size_t>(id); }

/// The identifiers 0, 1, ... of an enumeration type, for range-based loops.
template <typename Id> struct IdRange {
  struct Iterator {
    std::size_t index;
    Id operator*() const { return static_cast<Id>(index); }
    void operator++() { ++index; }
    bool operator==(const Iterator &) const = default;
  };
  std::size_t count;
  Iterator begin() const { return {0}; }
  Iterator end() const { return {count}; }
};

/// A vector indexed by its own identifier type, so that one kind of index cannot stand for another.
template <typename Id, typename Entry> class Table {
public:
  Table() = default;
  explicit Table(std::size_t size, const Entry &initial = {}) : entries_(size, initial) {}

  Id add(Entry entry) {
    entries_.push_back(std::move(entry));
    return static_cast<Id>(entries_.size() - 1);
  }
  decltype(auto) operator[](Id id) {
    assert(indexOf(id) < size());
    return entries_[indexOf(id)];
  }
  decltype(auto) operator[](Id id) const {
    assert(indexOf(id) < size());
    return entries_[indexOf(id)];
  }

  std::size_t size() const { return entries_.size(); }
  bool empty() const { return entries_.empty(); }
  void resize(std::size_t size, const Entry &initial = {}) { entries_.resize(size, initial); }
  IdRange<Id> ids() const { return {size()}; }
  auto begin() { return entries_.begin(); }
  auto end() { return entries_.end(); }
  auto begin() const { return entries_.begin(); }
  auto end() const { return entries_.end(); }

private:
  std::vector<Entry> entries_;
};

} // namespace unheap
