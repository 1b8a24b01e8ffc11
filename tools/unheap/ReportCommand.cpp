#include "Commands.h"

#include "unheap/driver/report/Report.h"
#include "unheap/support/TextFile.h"
#include "unheap/system/OutputFile.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringRef.h>

#include <filesystem>
#include <set>

namespace unheap::tool {
namespace {

constexpr const char *reportExamples = "  unheap report results -o report.html\n"
                                       "  unheap report before after -o comparison.html --csv comparison.csv\n";

struct ReportArguments {
  std::vector<std::string> folders;
  std::optional<std::string> output;
  std::optional<std::string> csv;
  std::string title = "unheap results";
};

/// Each folder once. `inputs` gains the files that a report must not replace.
std::vector<report::ResultSet> readResultSets(const std::vector<std::string> &folders,
                                              std::vector<std::string> &inputs) {
  std::vector<report::ResultSet> sets;
  std::set<std::filesystem::path> seen;
  for (const std::string &folder : folders) {
    std::error_code ignored;
    if (!seen.insert(std::filesystem::weakly_canonical(folder, ignored)).second)
      continue;
    sets.push_back({toValidUtf8(llvm::StringRef(folder).rtrim('/')), batch::readResults(folder)});
    llvm::append_range(inputs, batch::resultFilesOf(folder));
  }
  return sets;
}

int runReportCommand(ReportArguments arguments) {
  if (!arguments.csv && arguments.output && llvm::StringRef(*arguments.output).ends_with_insensitive(".csv"))
    std::swap(arguments.csv, arguments.output);
  const bool choosesOutput = !arguments.csv && !arguments.output;
  if (choosesOutput)
    arguments.output = "report.html";

  std::vector<std::string> inputs, outputs;
  const report::Comparison comparison = report::compare(readResultSets(arguments.folders, inputs));
  if (comparison.rows.empty())
    throw Error(ErrorKind::Usage, "there are no results yet", arguments.folders.front());
  std::vector<OutputFile> files;
  if (arguments.output)
    files.push_back({*arguments.output, toHtml(comparison, arguments.title, UNHEAP_VERSION)});
  if (arguments.csv)
    files.push_back({*arguments.csv, toCsv(comparison)});
  llvm::append_range(outputs, llvm::map_range(files, [](const OutputFile &file) { return file.path; }));
  checkOutputs(outputs, inputs);
  writeFiles(files);
  if (choosesOutput)
    writeStandardOutput("wrote " + *arguments.output + "\n");
  return 0;
}

} // namespace

void addReportCommand(CommandLine &commandLine) {
  commandLine.add("report", "Merge the results of batches into a page", reportExamples, [](const Command &command) {
    auto arguments = std::make_shared<ReportArguments>();
    command.list("FOLDER", "FOLDER", arguments->folders, "Folders that batch wrote, or their results.jsonl").required();
    command.value("-o,--output", "OUT.html", arguments->output, "The page (default: report.html), or a .csv file");
    command.value("--csv", "OUT.csv", arguments->csv, "A line for each task and configuration");
    command.value("--title", "TEXT", arguments->title, "The page's title");
    return [arguments] { return runReportCommand(*arguments); };
  });
}

} // namespace unheap::tool
