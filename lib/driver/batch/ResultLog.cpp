#include "ResultLog.h"

#include "unheap/support/TextFile.h"
#include "unheap/system/OutputFile.h"

#include <cerrno>
#include <fcntl.h>
#include <unistd.h>

namespace unheap::batch {
namespace {

[[noreturn]] void cannotRecord(const std::string &path, const std::string &cause) {
  throw Error(ErrorKind::Usage, "cannot write results: " + cause, path);
}

/// Adds all of `lines` to the file and to the disk, or none.
void appendDurably(const std::string &path, const std::string &lines) {
  const Descriptor file(open(path.c_str(), O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0666));
  if (!file)
    cannotRecord(path, lastSystemError());
  const off_t size = lseek(file.number(), 0, SEEK_END);
  if (writeAll(file.number(), lines) && (fdatasync(file.number()) == 0 || errno == EINVAL))
    return;
  const std::string cause = lastSystemError();
  // If even this fails, the next run drops the torn line.
  std::ignore = ftruncate(file.number(), size);
  cannotRecord(path, cause);
}

} // namespace

void createFolder(const std::filesystem::path &folder) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error)
    throw Error(ErrorKind::Usage, "cannot create the folder: " + error.message(), folder);
}

ResultLog::ResultLog(const std::filesystem::path &folder) : folder_(folder), path_(folder / "results.jsonl") {
  createFolder(folder_);
  lock();
  std::error_code ignored;
  const std::string bytes = std::filesystem::is_regular_file(path_, ignored) ? readBytes(path_, SIZE_MAX / 2) : "";
  const std::string text = decodeText(bytes, path_);
  records_ = parseResults(text, path_);
  for (Index index = 0; index < records_.size(); ++index) {
    byNameOrPath_.emplace(records_[index].task, index);
    byNameOrPath_.emplace(records_[index].path, index);
  }
  // A new line must not be glued to a torn one, or follow text that an editor has saved as UTF-16.
  if (text != bytes || (!text.empty() && !text.ends_with('\n')))
    rewrite();
  appendDurably(path_, {});
}

/// A POSIX lock, unlike `flock`, is not shared with forked children: it ends the moment that this process does.
void ResultLog::lock() {
  lock_ = Descriptor(open((folder_ / ".lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666));
  if (!lock_)
    cannotRecord(folder_, lastSystemError());
  struct flock whole{.l_type = F_WRLCK, .l_whence = SEEK_SET};
  // Some cluster file systems have no locks, and a batch is still better than none there.
  if (fcntl(lock_.number(), F_SETLK, &whole) == 0 || (errno != EACCES && errno != EAGAIN))
    return;
  const bool holderIsKnown = fcntl(lock_.number(), F_GETLK, &whole) == 0 && whole.l_pid > 0;
  throw Error(ErrorKind::Usage,
              "another batch" + (holderIsKnown ? " (process " + std::to_string(whole.l_pid) + ")" : "") +
                  " is writing to this folder; wait for it, or give each batch or shard its own --out",
              folder_);
}

std::set<ResultLog::Index> ResultLog::rivalsOf(const Record &blank) const {
  std::set<Index> rivals;
  for (const std::string &key : {blank.task, blank.path}) {
    auto [first, last] = byNameOrPath_.equal_range(key);
    for (; first != last; ++first) {
      const Record &old = records_[first->second];
      if (old.configuration == blank.configuration || (!old.named && !blank.named))
        rivals.insert(first->second);
    }
  }
  return rivals;
}

void ResultLog::retire(const std::set<Index> &indices) {
  std::string lines;
  for (Index index : indices)
    if (retired_.insert(index).second)
      lines += toJson(records_[index]) + "\n";
  if (lines.empty())
    return;
  appendDurably(folder_ / "superseded.jsonl", lines);
  rewrite();
}

void ResultLog::append(const Record &record) {
  appendDurably(path_, toJson(record) + "\n");
  records_.push_back(record);
}

void ResultLog::rewrite() {
  std::string text;
  for (Index index = 0; index < records_.size(); ++index)
    if (!retired_.contains(index))
      text += toJson(records_[index]) + "\n";
  writeFile(path_, std::move(text));
}

} // namespace unheap::batch
