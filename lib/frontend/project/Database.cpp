#include "Database.h"

#include "unheap/support/Error.h"
#include "unheap/support/Json.h"
#include "unheap/support/TextFile.h"

#include <clang/Tooling/JSONCompilationDatabase.h>
#include <llvm/Support/FileSystem.h>

#include <set>

namespace unheap::frontend {
namespace {

namespace fs = std::filesystem;

std::vector<clang::tooling::CompileCommand> readCommands(const std::string &path) {
  const std::string text = readTextFile(path, SIZE_MAX / 2);
  // Clang's reader takes a file that is cut short for the entries that are left of it.
  if (llvm::Expected<llvm::json::Value> whole = parseJson(toValidUtf8(text)); !whole)
    throw Error(ErrorKind::Usage, "this is not a compilation database: " + toString(whole.takeError()), path);
  std::string fault;
  const auto database =
      clang::tooling::JSONCompilationDatabase::loadFromBuffer(text, fault, clang::tooling::JSONCommandLineSyntax::Gnu);
  if (!database)
    throw Error(ErrorKind::Usage, "this is not a compilation database: " + fault, path);
  return database->getAllCompileCommands();
}

/// Absolute, with links resolved in its folders but not in its last name.
std::string ownNameOf(const fs::path &file) {
  return realPathOf(file.has_parent_path() ? file.parent_path() : ".") / file.filename();
}

/// Without `.` and `name/..`, unless a link makes that another place.
fs::path withoutDots(const fs::path &path) {
  fs::path normal = (path / "").lexically_normal().parent_path();
  return !llvm::is_contained(path, "..") || realPathOf(normal) == realPathOf(path) ? normal : realPathOf(path);
}

/// How many last names two paths have in common.
int sharedEnding(fs::path left, fs::path right) {
  int count = 0;
  for (; left.has_filename() && left.filename() == right.filename(); ++count)
    std::tie(left, right) = std::pair(left.parent_path(), right.parent_path());
  return count;
}

bool isCFile(const Entry &entry) {
  // CMake precompiles a header through an empty C file.
  if (llvm::is_contained(entry.words, "c-header"))
    return false;
  const std::array<std::string, 2> asC{"-x", "c"};
  return entry.file.ends_with(".c") || entry.file.ends_with(".i") || llvm::is_contained(entry.words, "-xc") ||
         !std::ranges::search(entry.words, asC).empty();
}

} // namespace

Database::Database(const std::string &place, const std::vector<std::string> &namedFiles)
    : path_(llvm::sys::fs::is_directory(place) ? (fs::path(place) / "compile_commands.json").string() : place) {
  const fs::path folder = realPathOf(path_).parent_path();
  Build build{.databaseFolder = folder};
  for (clang::tooling::CompileCommand &command : readCommands(path_)) {
    const fs::path directory = withoutDots(folder / command.Directory);
    entries_.push_back({withoutDots(directory / command.Filename), directory, std::move(command.CommandLine)});
    build.files.insert(entries_.back().file);
    build.directories.insert(directory);
  }
  relocation_ = relocationOf(build, namedFiles);
  for (Entry &entry : entries_) {
    if (relocation_) {
      entry.file = relocation_->moved(entry.file);
      entry.directory = relocation_->present(entry.directory);
    }
    byName_.emplace(ownNameOf(entry.file), &entry);
    if (llvm::sys::fs::UniqueID identity; !llvm::sys::fs::getUniqueID(entry.file, identity))
      byIdentity_.emplace(identity, &entry);
  }
}

Entries Database::entriesFor(const std::string &file) const {
  Entries found;
  auto add = [&](auto range) { llvm::append_range(found, llvm::make_second_range(llvm::make_range(range))); };
  add(byName_.equal_range(ownNameOf(file)));
  if (llvm::sys::fs::UniqueID identity; found.empty() && !llvm::sys::fs::getUniqueID(file, identity))
    add(byIdentity_.equal_range(identity));
  return found;
}

Entries Database::cEntries() const {
  Entries found;
  for (const Entry &entry : llvm::make_filter_range(entries_, isCFile))
    found.push_back(&entry);
  return found;
}

std::vector<std::string> Database::cFiles() const { return files(true); }
std::vector<std::string> Database::otherFiles() const { return files(false); }

std::vector<std::string> Database::files(bool inC) const {
  std::set<std::string> names;
  for (const Entry &entry : entries_)
    if (isCFile(entry) == inC)
      names.insert(entry.file);
  return {names.begin(), names.end()};
}

const Entry &nearestEntry(const Entries &entries, const std::string &file) {
  const fs::path own = ownNameOf(file);
  auto distanceOf = [&](const Entry *entry) {
    const fs::path other = ownNameOf(entry->file);
    auto [mine, theirs] = std::ranges::mismatch(own, other);
    return std::tuple(std::distance(mine, own.end()), -sharedEnding(own, other), std::distance(theirs, other.end()),
                      llvm::StringRef(own.filename().native()).edit_distance(other.filename().native()));
  };
  return *std::ranges::min(entries, {}, distanceOf);
}

} // namespace unheap::frontend
