#include "unheap/task/Subject.h"

#include "unheap/support/Error.h"

#include <algorithm>
#include <filesystem>

namespace unheap::task {
namespace {

/// Lets a program include <unheap.h> wherever unheap is installed.
void addOwnHeader(frontend::FrontendOptions &options) {
  std::error_code error;
  const auto prefix = std::filesystem::read_symlink("/proc/self/exe", error).parent_path().parent_path();
  if (const auto folder = prefix / "share" / "unheap" / "include"; std::filesystem::is_directory(folder, error))
    options.clangArguments.push_back("-idirafter" + folder.string());
}

bool listsGoal(const Task &task, ir::PropertySet properties) { return selectGoal(task, {properties}).goal.has_value(); }

/// Takes the task's files and data model, and returns what it is to be checked for.
Specification adoptTask(Subject &subject, const Task &task, Specification requested,
                        std::optional<ir::PropertySet> unlessNamed) {
  if (requested.properties.empty() && unlessNamed && (task.goals.empty() || listsGoal(task, *unlessNamed)))
    requested.properties = *unlessNamed;
  Selection selection = selectGoal(task, requested);
  subject.goal = selection.goal;
  subject.frontend.files = task.inputFiles;
  subject.frontend.dataModel = task.dataModel;
  subject.inputFiles.insert(subject.inputFiles.end(), task.inputFiles.begin(), task.inputFiles.end());
  for (const Goal &goal : task.goals)
    subject.inputFiles.push_back(goal.propertyFile);
  return selection.specification;
}

} // namespace

Subject subjectOf(const std::vector<std::string> &files, const InputOptions &options,
                  std::optional<ir::PropertySet> unlessNamed) {
  if (files.empty() && !options.buildDirectory && !options.api)
    throw Error(ErrorKind::Usage, "no input files: name C files, a task file, or a build folder with -p");
  if (!options.buildDirectory && (options.commandWith || !options.droppedFlags.empty()))
    throw Error(ErrorKind::Usage, "--command-with and --drop-flag are about a compilation database, and need -p");
  Subject subject{.frontend = {.files = files,
                               .clangArguments = options.clangArguments,
                               .buildDirectory = options.buildDirectory,
                               .commandWith = options.commandWith,
                               .droppedFlags = options.droppedFlags,
                               .stubs = options.stubs,
                               .mallocMayFail = options.mallocMayFail,
                               .assumePureExternals = options.assumePureExternals},
                  .inputFiles = files};
  Specification specification = specificationOf(options.properties);
  if (const auto taskFile = std::ranges::find_if(files, isTaskFile); taskFile != files.end()) {
    if (files.size() > 1)
      throw Error(ErrorKind::Usage, "a task file must be the only input; 'unheap batch' takes several", *taskFile);
    specification = adoptTask(subject, readTask(*taskFile), specification, unlessNamed);
  }

  subject.properties =
      specification.properties.empty() ? unlessNamed.value_or(ir::defaultProperties) : specification.properties;
  if (options.dataModel)
    subject.frontend.dataModel = options.dataModel;
  subject.frontend.errorCalls = specification.errorCalls;
  subject.frontend.entry = options.entry.value_or(specification.entry.value_or(subject.frontend.entry));
  subject.frontend.clearDeadPointers = subject.properties.contains(ir::Property::ValidMemtrack);

  subject.frontend.wrapSignedShifts = !subject.properties.contains(ir::Property::NoOverflow);
  addOwnHeader(subject.frontend);
  subject.frontend.checksPreconditions =
      subject.properties.contains(ir::Property::UnreachCall) &&
      (specification.errorCalls.empty() || specification.errorCalls.contains("assert"));
  subject.frontend.api = options.api;
  if (options.api && options.entry)
    throw Error(ErrorKind::Usage, "--api makes its own main, and so cannot go with --entry");
  if (options.api)
    subject.inputFiles.push_back(*options.api);

  for (const std::string &value : options.properties)
    if (!ir::propertyNamed(value))
      subject.inputFiles.push_back(value);
  subject.inputFiles.insert(subject.inputFiles.end(), options.stubs.begin(), options.stubs.end());
  if (options.buildDirectory)
    subject.inputFiles.insert(subject.inputFiles.end(),
                              {*options.buildDirectory, *options.buildDirectory + "/compile_commands.json"});
  return subject;
}

Specification specificationOf(const Subject &subject) {
  return {subject.properties, subject.frontend.entry, subject.frontend.errorCalls};
}

} // namespace unheap::task
