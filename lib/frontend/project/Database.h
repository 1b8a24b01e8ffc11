#pragma once

#include "Relocation.h"

#include <llvm/Support/FileSystem/UniqueID.h>

#include <map>

namespace unheap::frontend {

/// One command of a compilation database. Its two paths are absolute, and lead into the checkout where it is now.
struct Entry {
  std::string file;
  std::string directory;
  std::vector<std::string> words;
};

using Entries = std::vector<const Entry *>;

/// A compile_commands.json.
class Database {
public:
  /// `place` is the file or its folder. The files that the user named help to find a checkout that has moved.
  Database(const std::string &place, const std::vector<std::string> &namedFiles);

  const std::string &path() const { return path_; }
  const std::optional<Relocation> &relocation() const { return relocation_; }

  /// Those that give the file the same name, or else those that reach it under any name.
  Entries entriesFor(const std::string &file) const;
  Entries cEntries() const;
  /// Both are sorted, and have each file once.
  std::vector<std::string> cFiles() const;
  std::vector<std::string> otherFiles() const;

private:
  std::vector<std::string> files(bool inC) const;

  std::string path_;
  std::vector<Entry> entries_;
  std::optional<Relocation> relocation_;
  std::multimap<std::string, const Entry *> byName_;
  std::multimap<llvm::sys::fs::UniqueID, const Entry *> byIdentity_;
};

/// Of those in the smallest folder around the file, the one with the most similar path.
const Entry &nearestEntry(const Entries &entries, const std::string &file);

} // namespace unheap::frontend
