#pragma once

#include "unheap/driver/batch/Record.h"
#include "unheap/system/Descriptor.h"

#include <filesystem>
#include <map>
#include <set>

namespace unheap::batch {

/// A folder's results.jsonl, held by one batch at a time. The file only ever gains a line or is replaced whole, so a
/// kill at any moment costs at most the line being written.
class ResultLog {
public:
  using Index = std::size_t;

  /// Creates the folder, locks it and reads its results.
  explicit ResultLog(const std::filesystem::path &folder);

  const Record &operator[](Index index) const { return records_[index]; }

  /// The records, of those that the file held at first, whose place a new result like `blank` would take.
  std::set<Index> rivalsOf(const Record &blank) const;

  /// Moves records to superseded.jsonl. Indices stay valid.
  void retire(const std::set<Index> &indices);
  void append(const Record &record);

private:
  void lock();
  void rewrite();

  std::filesystem::path folder_;
  std::string path_;
  Descriptor lock_;
  std::vector<Record> records_;
  std::set<Index> retired_;
  std::multimap<std::string, Index> byNameOrPath_;
};

/// Creates a folder and its parents, or throws a usage `Error`.
void createFolder(const std::filesystem::path &folder);

} // namespace unheap::batch
