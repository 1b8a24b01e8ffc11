#include "unheap/driver/batch/TaskText.h"

#include "unheap/support/TextFile.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/YAMLParser.h>

namespace unheap::batch {
namespace {

std::string quotedYaml(const std::string &text) { return '"' + llvm::yaml::escape(text, false) + '"'; }

} // namespace

std::string globFor(const std::string &path) {
  // A set's reader trims its lines, and skips comments.
  std::string pattern = path.starts_with('#') || path.starts_with(' ') ? "./" : "";
  const bool isUtf8 = toValidUtf8(path) == path;
  for (char c : path) {
    if (c == '*' || c == '?' || c == '[')
      pattern += {'[', c, ']'};
    else if (llvm::isASCII(c) ? c == '\\' || !llvm::isPrint(c) : !isUtf8)
      pattern += '?'; // Text cannot hold this byte, or would give it another meaning.
    else
      pattern += c;
  }
  return pattern;
}

std::string taskFileText(const task::Task &task) {
  std::string text = "format_version: '2.0'\n\ninput_files:";
  for (const std::string &file : task.inputFiles)
    text += (task.inputFiles.size() == 1 ? " " : "\n  - ") + quotedYaml(globFor(file));
  text += "\n\nproperties:\n";
  for (const task::Goal &goal : task.goals) {
    text += "  - property_file: " + quotedYaml(globFor(goal.propertyFile)) + "\n";
    if (goal.expectedVerdict)
      text += std::string("    expected_verdict: ") + (*goal.expectedVerdict ? "true" : "false") + "\n";
    if (goal.subproperty)
      text += "    subproperty: " + std::string(ir::nameOf(*goal.subproperty)) + "\n";
  }
  if (task.dataModel)
    text += std::string("\noptions:\n  language: C\n  data_model: ") +
            (*task.dataModel == ir::DataModel::ILP32 ? "ILP32" : "LP64") + "\n";
  return text;
}

} // namespace unheap::batch
