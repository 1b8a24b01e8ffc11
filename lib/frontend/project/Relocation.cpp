#include "Relocation.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/Support/FileSystem.h>

namespace unheap::frontend {
namespace {

namespace fs = std::filesystem;

bool liesIn(const fs::path &path, const fs::path &folder) {
  return std::ranges::mismatch(folder, path).in1 == folder.end();
}

bool isOnDisk(const fs::path &path) { return llvm::sys::fs::exists(path.native()); }

/// Adds the folder and those above it. The root is no checkout: everything would move with it.
void addAncestry(std::set<fs::path> &folders, fs::path folder) {
  for (; folder.has_relative_path(); folder = folder.parent_path())
    folders.insert(folder);
}

/// Enough files, from all over a large build, to tell one place from another.
std::vector<fs::path> sampleOf(const std::set<fs::path> &files) {
  constexpr std::size_t enough = 32;
  std::vector<fs::path> sample;
  for (auto [index, file] : llvm::enumerate(files))
    if (index % (files.size() / enough + 1) == 0)
      sample.push_back(file);
  return sample;
}

/// Whether the database was copied along with the files, so that it describes the copy although the original is there.
bool isCopy(const Relocation &relocation, const Build &build, const std::vector<fs::path> &named) {
  const fs::path original = realPathOf(relocation.from);
  auto isInCopy = [&](const fs::path &path) {
    return liesIn(path, relocation.to) && (!liesIn(path, original) || liesIn(relocation.to, original));
  };
  auto isBesideDatabase = [&](const fs::path &folder) { return liesIn(realPathOf(folder), build.databaseFolder); };
  return original != relocation.to && isInCopy(build.databaseFolder) &&
         (named.empty() || llvm::any_of(named, isInCopy)) && llvm::none_of(build.directories, isBesideDatabase);
}

} // namespace

fs::path Relocation::moved(const fs::path &path) const {
  if (!liesIn(path, from))
    return path;
  return path == from ? to : to / path.lexically_relative(from);
}

fs::path Relocation::present(const fs::path &path) const {
  return isOnDisk(path) && !isOnDisk(moved(path)) ? path : moved(path);
}

bool Relocation::isSuperseded(const fs::path &file) const {
  return !liesIn(file, to) && isOnDisk(moved(file)) && realPathOf(moved(file)) != realPathOf(file);
}

std::optional<Relocation> relocationOf(const Build &build, const std::vector<std::string> &namedFiles) {
  const std::vector<fs::path> sample = sampleOf(build.files);
  std::set<fs::path> oldRoots, newRoots;
  std::vector<fs::path> named;
  for (const fs::path &file : sample)
    addAncestry(oldRoots, file.parent_path());
  addAncestry(newRoots, build.databaseFolder);
  for (const std::string &file : namedFiles)
    addAncestry(newRoots, named.emplace_back(realPathOf(file)).parent_path());

  // The move that accounts for most files wins, and of several such the one of the outermost folder, which comes first.
  const auto foundInPlace = llvm::count_if(sample, isOnDisk);
  std::optional<Relocation> best;
  std::ptrdiff_t mostFound = 0;
  for (const fs::path &from : oldRoots)
    for (const fs::path &to : newRoots) {
      const Relocation candidate{from, to};
      const auto found = llvm::count_if(
          sample, [&](const fs::path &file) { return liesIn(file, from) && isOnDisk(candidate.moved(file)); });
      if (found > mostFound && (found > foundInPlace || isCopy(candidate, build, named)))
        std::tie(best, mostFound) = std::pair(candidate, found);
    }
  return best;
}

fs::path realPathOf(const fs::path &path) {
  std::error_code error;
  const fs::path absolute = fs::absolute(path, error);
  const fs::path real = fs::weakly_canonical(absolute, error);
  return error ? absolute : real;
}

} // namespace unheap::frontend
