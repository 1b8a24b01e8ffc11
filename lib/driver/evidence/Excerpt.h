#pragma once

#include <cstdint>
#include <deque>
#include <vector>

namespace unheap::evidence {

/// The first and the last items of a sequence, and the number of those in between.
template <typename Item, std::size_t mostFirst, std::size_t mostLast> struct Excerpt {
  std::vector<Item> first;
  std::uint64_t omitted = 0;
  std::deque<Item> last;

  bool isFirstFull() const { return first.size() == mostFirst; }
  Item *latest() { return !last.empty() ? &last.back() : !first.empty() ? &first.back() : nullptr; }

  void add(Item item) {
    if (!isFirstFull())
      return first.push_back(std::move(item));
    last.push_back(std::move(item));
    if (last.size() > mostLast) {
      last.pop_front();
      ++omitted;
    }
  }

  /// Counts an item as omitted, and with it the last ones so far.
  void skip() {
    omitted += last.size() + 1;
    last.clear();
  }
};

} // namespace unheap::evidence
