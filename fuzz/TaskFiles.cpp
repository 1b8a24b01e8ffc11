#include "Fuzz.h"

#include "unheap/driver/batch/Collect.h"
#include "unheap/support/TextFile.h"
#include "unheap/system/OutputFile.h"
#include "unheap/task/Glob.h"
#include "unheap/task/Task.h"

using namespace unheap;

namespace {

/// Task and set files name other files. Those that could name one outside the working folder are not followed.
bool staysInFolder(std::string_view text) {
  for (std::size_t i = 0; i < text.size(); ++i)
    if (text[i] == '\\' ||
        (text[i] == '/' && (i == 0 || (std::islower(text[i - 1] & 0xFF) == 0 && text[i - 1] != '*'))))
      return false;
  return text.find("..") == std::string_view::npos;
}

} // namespace

/// Reads the input as a property file, a task file and a set file. It works in the current folder.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, std::size_t size) {
  const std::optional<std::string> text =
      fuzz::unlessRefused([&] { return decodeText(fuzz::textOf(data, size), "input"); });
  if (!text)
    return 0;
  if (const auto specification = fuzz::unlessRefused([&] { return task::parsePropertyFile(*text, "input.prp"); }))
    fuzz::require(task::parsePropertyFile(propertyFileText(*specification), "saved.prp") == *specification,
                  "a written property file reads back the same");
  if (!staysInFolder(*text))
    return 0;
  fuzz::unlessRefused([&] { return task::selectGoal(task::parseTask(*text, "input.yml"), {}); });
  writeFile("input.set", *text);
  fuzz::unlessRefused([] { return batch::collectTasks({"input.set"}); });
  return 0;
}
