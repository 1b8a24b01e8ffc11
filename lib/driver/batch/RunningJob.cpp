#include "RunningJob.h"

#include "Fingerprint.h"

#include <algorithm>
#include <sys/resource.h>

namespace unheap::batch {
namespace {

/// A verification keeps to its own limits. This long after its time is up, it is taken to hang.
constexpr process::Seconds hangAllowance{10};

/// The most that this process, or one that it has waited for, held. It catches the peaks that sampling misses.
std::uint64_t largestProcessBytes() {
  rusage self{}, children{};
  getrusage(RUSAGE_SELF, &self);
  getrusage(RUSAGE_CHILDREN, &children);
  return static_cast<std::uint64_t>(std::max(self.ru_maxrss, children.ru_maxrss)) * 1024;
}

/// Sends the fingerprint, the record, and then the path and the contents of each file.
void perform(const Job &job, const BatchOptions &options, Share share, const process::Channel &channel) {
  const std::optional<std::string> sources = sourcesOf(job);
  channel.send(sources ? fingerprintOf(job, *sources) : "");
  Work work = job.configuration->target ? encodeJob(job) : verifyJob(job, options, share);
  work.record.peakMemoryBytes = largestProcessBytes();
  channel.send(toJson(work.record));
  for (const OutputFile &file : work.files) {
    channel.send(file.path);
    channel.send(file.contents);
  }
}

} // namespace

RunningJob::RunningJob(const Job &job, const BatchOptions &options, Share share)
    : job_(job), share_(share),
      child_([&](const process::Channel &channel) { perform(job, options, share, channel); }) {}

void RunningJob::measureMemory(const process::ProcessTable &processes) {
  if (processes.exceeds(child_.pid(), peakMemoryBytes_))
    peakMemoryBytes_ = std::max(peakMemoryBytes_, processes.memoryOf(child_.pid()));
  const std::uint64_t ownLimit = job_.configuration->verify.memoryLimitBytes;
  if (job_.configuration->target && peakMemoryBytes_ > (ownLimit != 0 ? ownLimit : share_.memoryBytes))
    breach_ = "out of memory";
}

std::optional<Work> RunningJob::poll() {
  for (std::string &message : child_.receive())
    messages_.push_back(std::move(message));
  const process::Seconds limit(job_.configuration->verify.timeoutSeconds);
  if (limit.count() > 0 && elapsed() > (job_.configuration->target ? limit : limit + hangAllowance))
    breach_ = "timeout";
  if (child_.exit())
    breach_.reset();
  else if (breach_)
    child_.stop();
  else
    return std::nullopt;

  Work work = workReceived();
  work.record.wallSeconds = elapsed().count();
  work.record.cpuSeconds = child_.exit()->cpuTime.count();
  work.record.peakMemoryBytes = std::max(work.record.peakMemoryBytes, peakMemoryBytes_);
  // Without a fingerprint, a result that may rest on the old text of a file is never taken to be up to date.
  if (!messages_.empty() && !wasEditedMeanwhile(work.record.headers))
    work.record.fingerprint = messages_.front();
  return work;
}

bool RunningJob::wasEditedMeanwhile(const std::vector<std::string> &headers) const {
  const std::filesystem::path folder = resolved(job_.task).parent_path();
  return std::ranges::any_of(headers, [&](const std::string &header) {
    std::error_code error;
    const auto written = std::filesystem::last_write_time(folder / header, error);
    const auto now = std::chrono::file_clock::now();
    return !error && written <= now && now - written < elapsed();
  });
}

Work RunningJob::workReceived() const {
  Work work{job_.blank};
  const process::Exit &exit = *child_.exit();
  if (breach_ || exit.kind == process::Exit::Kind::OutOfMemory) {
    work.record.verdict.reason = breach_.value_or("out of memory");
  } else if (!exit.succeeded() || messages_.size() < 2) {
    recordError(work.record, Error(ErrorKind::Internal, "the task's process " + exit.describe(), job_.task));
  } else {
    work.record = parseRecord(messages_[1], job_.task);
    for (std::size_t index = 2; index + 1 < messages_.size(); index += 2)
      work.files.push_back({messages_[index], messages_[index + 1]});
  }
  return work;
}

} // namespace unheap::batch
