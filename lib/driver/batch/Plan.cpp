#include "Plan.h"

#include "unheap/driver/batch/Collect.h"
#include "unheap/support/TextFile.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/xxhash.h>

#include <set>

namespace unheap::batch {
namespace {

namespace fs = std::filesystem;

/// Tells contents apart quickly. A file that cannot be read differs from every one that can.
std::string hashOfFile(const std::string &path) {
  try {
    return llvm::utohexstr(llvm::xxh3_64bits(readBytes(path, SIZE_MAX / 2))) + ";";
  } catch (const Error &) {
    return "unreadable;";
  }
}

bool isWithin(const fs::path &path, const fs::path &folder) {
  const fs::path relative = path.lexically_relative(folder);
  return !relative.empty() && *relative.begin() != "..";
}

/// A folder of tasks may hold the batch's own folder, whose harnesses and encoded files are no tasks.
std::vector<std::string> tasksOf(const BatchOptions &options) {
  std::vector<std::string> tasks = collectTasks(options.tasks);
  const fs::path folder = resolved(options.folder);
  auto isInFolder = [&](const std::string &path) { return isWithin(resolved(path), folder); };
  std::vector<std::string> outside;
  llvm::copy_if(tasks, std::back_inserter(outside), std::not_fn(isInFolder));
  std::error_code ignored;
  const bool isInUse = fs::exists(folder / "results.jsonl", ignored);
  return isInUse && !outside.empty() && llvm::none_of(options.tasks, isInFolder) ? outside : tasks;
}

/// The task's name as a path that stays below any folder that it is appended to.
fs::path nestedName(const std::string &task) {
  fs::path nested;
  for (const fs::path &part : fs::path(task).relative_path())
    if (part != ".." && part != ".")
      nested /= part;
  return nested;
}

std::string folderNameOf(const Configuration &configuration) {
  std::string name = nameOf(configuration);
  std::ranges::replace_if(name, [](char c) { return c == '/' || c == ' ' || c == '.'; }, '_');
  return name;
}

/// Each task's path below the folder that holds them all, without its extension unless another task needs that name.
std::vector<fs::path> distinctStems(const std::vector<std::string> &tasks) {
  std::vector<fs::path> paths(tasks.size());
  std::ranges::transform(tasks, paths.begin(), resolved);
  fs::path root = paths.front().parent_path();
  for (const fs::path &path : paths)
    while (!isWithin(path, root) && root != root.parent_path())
      root = root.parent_path();

  std::set<fs::path> taken;
  for (fs::path &path : paths) {
    fs::path stem = path.lexically_relative(root).replace_extension();
    while (!taken.insert(stem).second)
      stem += path.extension();
    path = stem;
  }
  return paths;
}

class Planner {
public:
  explicit Planner(const BatchOptions &options) : options_(options), program_(hashOfFile("/proc/self/exe")) {}

  void addTask(const std::string &task, const fs::path &stem) {
    Job job{.task = task, .encodedStem = stem};
    job.blank = {
        .task = toValidUtf8(task), .path = toValidUtf8(resolved(task).string()), .expected = options_.expected};
    const std::string inputs = readSubject(job);
    for (const Configuration &configuration : options_.configurations)
      jobs_.push_back(configured(job, configuration, inputs));
  }

  std::vector<Job> finish(Observer &observer) {
    if (ambiguous_ != 0)
      observer.note(std::to_string(ambiguous_) + " of the tasks list several properties, and are checked for the "
                                                 "first; --property chooses another");
    if (unlisted_ != 0)
      observer.note(std::to_string(unlisted_) + " of the tasks do not list this property, and so have no expected "
                                                "verdict of their own");
    return std::move(jobs_);
  }

private:
  /// Returns a digest of what it read.
  std::string readSubject(Job &job) {
    try {
      job.subject = task::subjectOf({job.task}, options_.input);
      if (task::isTaskFile(job.task))
        countGoals(*job.subject, task::readTask(job.task));
    } catch (const Error &error) {
      job.subject.reset();
      recordError(job.blank, error);
      return job.blank.verdict.reason;
    }
    job.blank.verdict.properties = job.subject->properties;
    if (const std::optional<task::Goal> &goal = job.subject->goal; goal && goal->expectedVerdict) {
      job.blank.expected = *goal->expectedVerdict ? verify::Outcome::Safe : verify::Outcome::Unsafe;
      job.blank.expectedViolation = goal->subproperty;
    }
    std::string digest = task::nameOf(job.subject->properties);
    for (const std::string &file : job.subject->inputFiles)
      digest += hashOfFile(file);
    return digest;
  }

  void countGoals(const task::Subject &subject, const task::Task &task) {
    if (options_.input.properties.empty() && task.goals.size() > 1)
      ++ambiguous_;
    if (!subject.goal && !task.goals.empty())
      ++unlisted_;
  }

  Job configured(Job job, const Configuration &configuration, const std::string &inputs) const {
    const fs::path folder = options_.folder;
    const fs::path subfolder = folderNameOf(configuration);
    job.evidenceStem = subfolder / nestedName(job.task);
    job.evidenceStem += "." + task::nameOf(job.blank.verdict.properties);
    job.encodedFolder = configuration.name ? folder / subfolder : folder;

    job.configuration = &configuration;
    job.blank.configuration = toValidUtf8(nameOf(configuration));
    job.blank.named = configuration.name.has_value();
    job.blank.options = toValidUtf8(describe(configuration, options_.input));
    job.settings = llvm::join_items(
        '\0', program_, inputs, job.blank.configuration, job.blank.options,
        llvm::join(options_.input.clangArguments, "\n"), job.blank.expected ? nameOf(*job.blank.expected) : "",
        options_.harnessFolder.value_or(""), options_.witnessFolder.value_or(""), options_.heapGraphFolder.value_or(""),
        configuration.target ? job.encodedStem.string() : "");
    return job;
  }

  const BatchOptions &options_;
  std::string program_;
  std::vector<Job> jobs_;
  unsigned ambiguous_ = 0;
  unsigned unlisted_ = 0;
};

/// Faults that would strike every task alike end the batch before it starts.
void checkOptions(const BatchOptions &options) {
  task::specificationOf(options.input.properties);
  std::set<std::string> names;
  for (const Configuration &configuration : options.configurations) {
    if (!names.insert(folderNameOf(configuration)).second)
      throw Error(ErrorKind::Usage, "the configuration '" + nameOf(configuration) + "' is asked for twice");
    if (!configuration.target)
      verify::portfolioFor(ir::defaultProperties, configuration.verify);
  }
}

} // namespace

Shard parseShard(std::string_view text) {
  auto [index, count] = llvm::StringRef(text).split('/');
  Shard shard;
  if (index.getAsInteger(10, shard.index) || count.getAsInteger(10, shard.count) || shard.index == 0 ||
      shard.index > shard.count)
    throw Error(ErrorKind::Usage, "a shard is I/N, with I from 1 to N, not '" + std::string(text) + "'");
  return shard;
}

std::vector<Job> planJobs(const BatchOptions &options, Observer &observer) {
  checkOptions(options);
  const std::vector<std::string> tasks = tasksOf(options);
  const std::vector<fs::path> stems = distinctStems(tasks);
  Planner planner(options);
  for (std::size_t index = options.shard.index - 1; index < tasks.size(); index += options.shard.count)
    planner.addTask(tasks[index], stems[index]);
  return planner.finish(observer);
}

void recordError(Record &record, const Error &error, const std::string &diagnostics) {
  constexpr std::size_t longestDiagnostics = 8000;
  const std::string kept = llvm::StringRef(diagnostics).take_front(longestDiagnostics).rtrim().str();
  record.error = error.kind();
  record.verdict = {.properties = record.verdict.properties,
                    .reason = toValidUtf8((kept.empty() ? "" : kept + "\n") + error.diagnostic())};
}

fs::path resolved(const fs::path &path) {
  std::error_code error;
  const fs::path absolute = fs::absolute(path, error);
  const fs::path canonical = fs::weakly_canonical(absolute, error);
  return error ? absolute : canonical;
}

} // namespace unheap::batch
