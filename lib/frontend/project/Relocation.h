#pragma once

#include <filesystem>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace unheap::frontend {

/// A checkout that was moved or copied after its compilation database was written.
struct Relocation {
  std::filesystem::path from, to;

  /// A path outside `from` stays as it is.
  std::filesystem::path moved(const std::filesystem::path &path) const;
  /// The same, unless only the old place exists, as with a build folder that was not copied.
  std::filesystem::path present(const std::filesystem::path &path) const;
  /// Whether this is a file of the original checkout, of which the new one has its own.
  bool isSuperseded(const std::filesystem::path &file) const;
};

/// The places that a compilation database names, and its own.
struct Build {
  std::filesystem::path databaseFolder;
  std::set<std::filesystem::path> files, directories;
};

/// Nothing when the build is where its database says, or is nowhere to be found.
std::optional<Relocation> relocationOf(const Build &build, const std::vector<std::string> &namedFiles);

/// Absolute and without links, as far as the path exists.
std::filesystem::path realPathOf(const std::filesystem::path &path);

} // namespace unheap::frontend
