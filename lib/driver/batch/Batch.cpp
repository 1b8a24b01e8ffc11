#include "unheap/driver/batch/Batch.h"

#include "Fingerprint.h"
#include "ResultLog.h"
#include "RunningJob.h"

#include <llvm/ADT/STLExtras.h>

#include <deque>
#include <list>

namespace unheap::batch {
namespace {

constexpr process::Seconds samplingPeriod{0.25};

/// Refuses a batch that would write over one of its own inputs.
void protectInputs(const std::vector<Job> &jobs, const BatchOptions &options) {
  std::set<std::filesystem::path> inputs;
  std::set<std::string> outputs(options.otherOutputs.begin(), options.otherOutputs.end());
  for (const std::string &argument : options.tasks)
    inputs.insert(resolved(argument));
  for (const Job &job : jobs) {
    inputs.insert(resolved(job.task));
    if (!job.subject)
      continue;
    for (const std::string &file : job.subject->inputFiles)
      inputs.insert(resolved(file));
    if (job.configuration->target) {
      outputs.insert(job.encodedFolder / "tasks.set");
      for (const std::string &file : encodedFilesOf(job))
        outputs.insert(file);
    }
  }
  for (const std::string &output : outputs)
    if (inputs.contains(resolved(output)))
      throw Error(ErrorKind::Usage, "the batch would write over this input; choose another place for it", output);
}

bool isUpToDate(const Record &record, const Job &job) {
  std::error_code ignored;
  if (record.encoded && job.subject && !llvm::all_of(encodedFilesOf(job), [&](const std::string &file) {
        return std::filesystem::exists(file, ignored);
      }))
    return false;
  const std::optional<std::string> sources = sourcesOf(job);
  return sources && record.fingerprint == fingerprintOf(job, *sources);
}

Record unreadableRecordOf(const Job &job) {
  Record record = job.blank;
  record.fingerprint = fingerprintOf(job, {});
  return record;
}

class Runner {
public:
  Runner(const BatchOptions &options, const std::vector<Job> &jobs, Observer &observer)
      : options_(options), jobs_(jobs), observer_(observer), log_(options.folder), records_(jobs.size()) {}

  std::vector<Record> run() {
    std::vector<std::string> outputs = options_.otherOutputs;
    outputs.push_back(std::filesystem::path(options_.folder) / "results.jsonl");
    checkOutputs(outputs, {});

    resume();
    divideMachine();
    while (!waiting_.empty() || !running_.empty()) {
      startJobs();
      wait();
      collectResults();
    }
    writeFiles(encodedSetsOf(jobs_, records_));
    return std::move(records_);
  }

private:
  /// Keeps the results that still stand, and takes the others out of the file before their successors go in.
  void resume() {
    std::set<ResultLog::Index> stale;
    for (std::size_t number = 0; number < jobs_.size(); ++number) {
      const Job &job = jobs_[number];
      std::set<ResultLog::Index> rivals = log_.rivalsOf(job.blank);
      auto current = llvm::find_if(rivals, [&](ResultLog::Index index) { return isUpToDate(log_[index], job); });
      if (current == rivals.end()) {
        waiting_.push_back(number);
      } else {
        records_[number] = log_[*current];
        // The cause of an error, such as a missing header, may lie in files that the record does not know.
        if (records_[number].error && job.subject) {
          retried_[number] = *current;
          waiting_.push_back(number);
        }
        rivals.erase(current);
      }
      stale.merge(rivals);
    }
    log_.retire(stale);
    observer_.planned(jobs_.size(), jobs_.size() - waiting_.size());
  }

  void divideMachine() {
    const unsigned cores = process::availableCores();
    const unsigned wanted = options_.jobs != 0 ? options_.jobs : cores;
    slots_ = std::clamp<std::size_t>(waiting_.size(), 1, wanted);
    share_ = {.cores = std::max(1U, cores / wanted), .memoryBytes = process::availableMemory() / 10 * 9 / slots_};
  }

  void startJobs() {
    while (!waiting_.empty() && running_.size() < slots_) {
      const Job &job = jobs_[waiting_.front()];
      waiting_.pop_front();
      if (job.subject)
        running_.emplace_back(job, options_, share_);
      else
        finish(job, {unreadableRecordOf(job)});
    }
  }

  void wait() {
    std::vector<process::Child *> children;
    std::vector<std::string> names;
    for (RunningJob &running : running_) {
      children.push_back(&running.child());
      names.push_back(running.job().task);
    }
    if (children.empty())
      return;
    observer_.waiting(names);
    process::waitForAny(children, samplingPeriod);
    if (process::Clock::now() - lastSample_ < samplingPeriod)
      return;
    const process::ProcessTable processes;
    for (RunningJob &running : running_)
      running.measureMemory(processes);
    lastSample_ = process::Clock::now();
  }

  void collectResults() {
    for (auto running = running_.begin(); running != running_.end();) {
      std::optional<Work> work = running->poll();
      if (work)
        finish(running->job(), std::move(*work));
      running = work ? running_.erase(running) : std::next(running);
    }
  }

  /// The files go first: a record says that they exist.
  void finish(const Job &job, Work work) {
    const std::size_t number = &job - jobs_.data();
    const auto retried = retried_.find(number);
    if (retried == retried_.end() || records_[number].verdict.reason != work.record.verdict.reason) {
      for (const OutputFile &file : work.files)
        createFolder(std::filesystem::path(file.path).parent_path());
      writeFiles(work.files);
      if (retried != retried_.end())
        log_.retire({retried->second});
      log_.append(work.record);
      records_[number] = std::move(work.record);
    }
    observer_.finished(records_[number]);
  }

  const BatchOptions &options_;
  const std::vector<Job> &jobs_;
  Observer &observer_;
  ResultLog log_;
  std::vector<Record> records_; ///< One for each job.
  /// Jobs that ended in an error before, with their records, which stay if the same error comes again.
  std::map<std::size_t, ResultLog::Index> retried_;

  std::size_t slots_ = 1;
  Share share_;
  std::deque<std::size_t> waiting_;
  std::list<RunningJob> running_;
  process::Clock::time_point lastSample_ = process::Clock::now();
};

} // namespace

std::vector<Record> runBatch(const BatchOptions &options, Observer &observer) {
  const std::vector<Job> jobs = planJobs(options, observer);
  protectInputs(jobs, options);
  return Runner(options, jobs, observer).run();
}

std::string_view slurmScript() {
  return
#include "slurm-array.sh.inc"
      ;
}

} // namespace unheap::batch
