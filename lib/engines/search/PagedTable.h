#pragma once

#include "unheap/support/Table.h"

#include <llvm/ADT/SmallVector.h>

#include <memory>

namespace unheap::search {

/// A `Table` whose copies share each page of entries until they change it, so that a fork of a large path is cheap.
template <typename Id, typename Entry> class PagedTable {
public:
  std::size_t size() const { return size_; }
  IdRange<Id> ids() const { return {size_}; }

  const Entry &operator[](Id id) const { return (*pages_[indexOf(id) / pageSize])[indexOf(id) % pageSize]; }
  Entry &change(Id id) { return own(pages_[indexOf(id) / pageSize])[indexOf(id) % pageSize]; }

  void add(Entry entry) {
    if (size_++ % pageSize == 0)
      pages_.push_back(std::make_shared<Page>());
    own(pages_.back()).push_back(std::move(entry));
  }

  void resize(std::size_t size) {
    while (size_ < size)
      add({});
    size_ = size;
    pages_.resize((size + pageSize - 1) / pageSize);
    if (size % pageSize != 0)
      own(pages_.back()).truncate(size % pageSize);
  }

private:
  static constexpr std::size_t pageSize = 32;
  using Page = llvm::SmallVector<Entry, pageSize>;

  static Page &own(std::shared_ptr<Page> &page) {
    if (page.use_count() > 1)
      page = std::make_shared<Page>(*page);
    return *page;
  }

  std::vector<std::shared_ptr<Page>> pages_;
  std::size_t size_ = 0;
};

} // namespace unheap::search
