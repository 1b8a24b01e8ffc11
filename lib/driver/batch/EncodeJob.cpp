#include "Worker.h"

#include "unheap/api/Api.h"
#include "unheap/driver/batch/TaskText.h"

#include <llvm/Support/raw_ostream.h>

#include <map>

namespace unheap::batch {
namespace {

bool isHornTarget(const Job &job) { return job.configuration->target == emit::Target::Chc; }

/// An encoding turns every property into assertions. Normalised C still has its heap, and so keeps its properties.
task::Specification encodedSpecificationOf(const Job &job) {
  const bool keepsHeap = job.configuration->target == emit::Target::Normalized;
  return {keepsHeap ? job.subject->properties : ir::PropertySet{ir::Property::UnreachCall}};
}

struct EncodedPaths {
  std::filesystem::path program, task, property;

  explicit EncodedPaths(const Job &job) {
    const std::string stem = job.encodedFolder / job.encodedStem;
    program = stem + (isHornTarget(job) ? ".smt2" : ".c");
    task = stem + ".yml";
    property = job.encodedFolder /
               ((isHornTarget(job) ? "check-sat" : task::nameOf(encodedSpecificationOf(job).properties)) + ".prp");
  }
};

std::string encodedTaskText(const Job &job, const EncodedPaths &paths, ir::DataModel dataModel) {
  task::Goal goal{.propertyFile = paths.property.lexically_relative(paths.task.parent_path())};
  if (job.blank.expected)
    goal.expectedVerdict = job.blank.expected == verify::Outcome::Safe;
  if (job.configuration->target == emit::Target::Normalized)
    goal.subproperty = job.blank.expectedViolation;
  task::Task task{.inputFiles = {paths.program.filename()}, .goals = {goal}};
  if (!isHornTarget(job))
    task.dataModel = dataModel;
  return taskFileText(task);
}

} // namespace

std::vector<std::string> encodedFilesOf(const Job &job) {
  const EncodedPaths paths(job);
  return {paths.program, paths.task, paths.property};
}

Work encodeJob(const Job &job) {
  Work work{job.blank};
  std::string diagnostics;
  llvm::raw_string_ostream stream(diagnostics);
  try {
    const ir::Program program = api::translate(job.subject->frontend, stream).program;
    recordHeaders(work.record, job, program.files);
    emit::Output output =
        emit::rewrite(program, job.subject->properties, job.configuration->verify.encoding, *job.configuration->target);

    const EncodedPaths paths(job);
    work.files = {
        {paths.program, std::move(output.text)},
        {paths.task, encodedTaskText(job, paths, program.dataModel)},
        {paths.property, isHornTarget(job) ? "(check-sat)\n" : propertyFileText(encodedSpecificationOf(job))}};
    work.record.encoded = paths.program;
    work.record.verdict.reason = "encoded, not verified";
    work.record.verdict.assumptions = textsOf(output.assumptions);
    work.record.verdict.warnings = verify::warningsOf(program);
    work.record.verdict.notes = std::move(output.warnings);
  } catch (const Error &error) {
    recordError(work.record, error, diagnostics);
  }
  return work;
}

std::vector<OutputFile> encodedSetsOf(std::span<const Job> jobs, std::span<const Record> records) {
  std::map<std::string, std::string> sets;
  for (std::size_t index = 0; index < jobs.size(); ++index)
    if (records[index].encoded)
      sets[jobs[index].encodedFolder / "tasks.set"] += globFor(jobs[index].encodedStem.string() + ".yml") + "\n";
  std::vector<OutputFile> files;
  files.reserve(sets.size());
  for (auto &[path, text] : sets)
    files.push_back({path, std::move(text)});
  return files;
}

} // namespace unheap::batch
