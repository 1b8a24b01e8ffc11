#include "unheap/system/OutputFile.h"

#include "unheap/support/Error.h"
#include "unheap/support/Integer.h"
#include "unheap/system/Descriptor.h"

#include <cerrno>
#include <fcntl.h>
#include <filesystem>
#include <list>
#include <optional>
#include <sys/stat.h>
#include <unistd.h>

namespace unheap {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void cannotWrite(const std::string &path, const std::string &cause = lastSystemError()) {
  if (path == "-")
    throw Error(ErrorKind::Usage, "cannot write to standard output: " + cause);
  throw Error(ErrorKind::Usage, "cannot write: " + cause, path);
}

using FileStatus = struct stat;

bool isSameRegularFile(const FileStatus &a, const FileStatus &b) {
  return S_ISREG(a.st_mode) && a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

/// Where an output's path leads.
struct Destination {
  std::string name;                 ///< As the user spelt it.
  fs::path file;                    ///< Absolute, and without links.
  std::optional<int> descriptor;    ///< For a file that this process has open, such as `/dev/stdout`.
  std::optional<FileStatus> status; ///< When it exists.

  /// Pipes, devices and open files are written to; anything else is replaced.
  bool isStream() const { return descriptor || (status && !S_ISREG(status->st_mode)); }
};

/// Follows links by hand, because the last one may dangle or name a descriptor.
void followLinks(Destination &destination) {
  constexpr int mostLinks = 40;
  std::error_code error;
  const fs::path descriptors = fs::canonical("/proc/self/fd", error);
  fs::path path = destination.name;
  for (int links = 0; links < mostLinks; ++links) {
    const fs::path folder = fs::canonical(path.has_parent_path() ? path.parent_path() : ".", error);
    if (error)
      cannotWrite(destination.name,
                  error == std::errc::no_such_file_or_directory ? "its folder does not exist" : error.message());
    destination.file = folder / path.filename();
    if (const auto number = parseInteger(path.filename().native()); number && folder == descriptors) {
      destination.descriptor = static_cast<int>(*number);
      return;
    }
    if (!fs::is_symlink(destination.file, error))
      return;
    path = folder / fs::read_symlink(destination.file, error);
  }
  cannotWrite(destination.name, "its links form a loop");
}

Destination destinationOf(const std::string &name) {
  if (name.empty())
    throw Error(ErrorKind::Usage, "an output file has an empty name");
  Destination destination{name};
  if (name == "-")
    destination.descriptor = STDOUT_FILENO;
  else
    followLinks(destination);
  FileStatus status{};
  if ((destination.descriptor ? fstat(*destination.descriptor, &status) : stat(destination.file.c_str(), &status)) == 0)
    destination.status = status;
  else if (errno != ENOENT)
    cannotWrite(name);
  // Replacing the file that standard output is redirected to would lose what is printed.
  if (destination.status && fstat(STDOUT_FILENO, &status) == 0 && isSameRegularFile(status, *destination.status))
    destination.descriptor = STDOUT_FILENO;
  return destination;
}

void checkWritable(const Destination &destination) {
  if (destination.descriptor)
    return;
  if (destination.status && S_ISDIR(destination.status->st_mode))
    cannotWrite(destination.name, "it is a folder");
  if (destination.status && access(destination.file.c_str(), W_OK) != 0)
    cannotWrite(destination.name);
  if (!destination.isStream() && access(destination.file.parent_path().c_str(), W_OK | X_OK) != 0)
    cannotWrite(destination.name, "its folder is not writable (" + lastSystemError() + ")");
}

bool collide(const Destination &a, const Destination &b) {
  if (a.isStream() && b.isStream())
    return false;
  return a.file == b.file || (a.status && b.status && isSameRegularFile(*a.status, *b.status));
}

void writeStream(const Destination &destination, std::string_view contents) {
  const Descriptor opened(destination.descriptor ? -1 : open(destination.file.c_str(), O_WRONLY | O_CLOEXEC));
  if ((!destination.descriptor && !opened) || !writeAll(destination.descriptor.value_or(opened.number()), contents))
    cannotWrite(destination.name);
}

/// New contents that wait beside the file they will replace. Where the file system allows it they have no name until
/// then, so that even SIGKILL leaves nothing behind.
class Replacement {
public:
  explicit Replacement(Destination destination) : destination_(std::move(destination)) {}
  Replacement(const Replacement &) = delete;
  Replacement &operator=(const Replacement &) = delete;
  ~Replacement() {
    if (!temporaryName_.empty())
      unlink(temporaryName_.c_str());
  }

  void fill(std::string_view contents) {
    file_ = Descriptor(open(destination_.file.parent_path().c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666));
    if (!file_ || access(procName().c_str(), F_OK) != 0)
      takeFreshName([&](const char *name) {
        file_ = Descriptor(open(name, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666));
        return static_cast<bool>(file_);
      });
    if (destination_.status)
      fchmod(file_.number(), destination_.status->st_mode & 0777);
    if (!writeAll(file_.number(), contents))
      cannotWrite(destination_.name);
    // Network file systems report a full disk when a descriptor is closed.
    if (const int copy = dup(file_.number()); copy >= 0 && close(copy) != 0)
      cannotWrite(destination_.name);
  }

  void name() {
    if (temporaryName_.empty())
      takeFreshName([&](const char *name) {
        return linkat(AT_FDCWD, procName().c_str(), AT_FDCWD, name, AT_SYMLINK_FOLLOW) == 0;
      });
  }

  void commit() {
    if (rename(temporaryName_.c_str(), destination_.file.c_str()) != 0)
      cannotWrite(destination_.name);
    temporaryName_.clear();
  }

private:
  std::string procName() const { return "/proc/self/fd/" + std::to_string(file_.number()); }

  template <typename Create> void takeFreshName(Create create) {
    for (unsigned serial = 0; temporaryName_.empty(); ++serial) {
      const fs::path name =
          destination_.file.parent_path() / (".unheap-" + std::to_string(getpid()) + "-" + std::to_string(serial));
      if (create(name.c_str()))
        temporaryName_ = name;
      else if (errno != EEXIST)
        cannotWrite(destination_.name);
    }
  }

  Destination destination_;
  Descriptor file_;
  fs::path temporaryName_;
};

} // namespace

void checkOutputs(const std::vector<std::string> &outputs, const std::vector<std::string> &inputs) {
  std::vector<Destination> earlier;
  for (const std::string &output : outputs) {
    Destination destination = destinationOf(output);
    for (const std::string &input : inputs) {
      FileStatus status{};
      if (destination.status && stat(input.c_str(), &status) == 0 && isSameRegularFile(status, *destination.status))
        cannotWrite(output, "it is the input file " + input);
    }
    for (const Destination &other : earlier)
      if (collide(destination, other))
        cannotWrite(output, "it is the same file as the output " + other.name);
    checkWritable(destination);
    earlier.push_back(std::move(destination));
  }
}

void writeFiles(const std::vector<OutputFile> &files) {
  std::vector<std::pair<Destination, std::string_view>> replaced;
  // Streams go first: a reader may keep them waiting, and signals must work meanwhile.
  for (const OutputFile &file : files) {
    Destination destination = destinationOf(file.path);
    checkWritable(destination);
    if (destination.isStream())
      writeStream(destination, file.contents);
    else
      replaced.emplace_back(std::move(destination), file.contents);
  }

  const BlockedSignals blocked(allSignals());
  std::list<Replacement> replacements;
  for (const auto &[destination, contents] : replaced)
    replacements.emplace_back(destination).fill(contents);
  for (Replacement &replacement : replacements)
    replacement.name();
  for (Replacement &replacement : replacements)
    replacement.commit();
}

void writeFile(const std::string &path, std::string contents) {
  std::vector<OutputFile> files;
  files.push_back({path, std::move(contents)});
  writeFiles(files);
}

void writeStandardOutput(std::string_view text) {
  if (!writeAll(STDOUT_FILENO, text))
    cannotWrite("-");
}

bool isStandardOutput(const std::string &path) { return destinationOf(path).descriptor == STDOUT_FILENO; }

} // namespace unheap
