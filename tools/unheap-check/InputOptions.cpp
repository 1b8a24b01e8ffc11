#include "InputOptions.h"

#include "unheap/support/Error.h"

#include <CLI/App.hpp>

namespace unheap::tool {

void declareInputOptions(CLI::App &command, task::InputOptions &options) {
  auto value = [&](const char *name, const char *valueName, const char *help, auto read) {
    CLI::callback_t callback = [read](const CLI::results_t &values) {
      std::ranges::for_each(values, read);
      return true;
    };
    return command.add_option(name, callback, help)->type_name(valueName)->take_last()->group("Input");
  };
  auto setter = [](std::optional<std::string> &target) {
    return [&target](const std::string &text) { target = text; };
  };
  auto adder = [](std::vector<std::string> &list) {
    return [&list](const std::string &text) { list.push_back(text); };
  };

  value("--property", "NAME|FILE.prp",
        "What to check; may be repeated: unreach-call, valid-deref, valid-free,\n"
        "valid-memtrack, valid-memsafety, valid-memcleanup, no-overflow, all",
        adder(options.properties))
      ->take_all();
  value("--data-model", "ILP32|LP64", "The sizes of long and of pointers (default: the task's or the build's, or LP64)",
        [&options](const std::string &text) {
          if (text != "ILP32" && text != "LP64")
            throw Error(ErrorKind::Usage, "--data-model: '" + text + "' is not one of ILP32, LP64");
          options.dataModel = text == "ILP32" ? ir::DataModel::ILP32 : ir::DataModel::LP64;
        });
  value("--entry", "FUNCTION", "Start here instead of at main, with arbitrary arguments", setter(options.entry));
  value("--api", "HEADER.h", "Start from a main that calls this header's functions in every order",
        setter(options.api));
  value("-p", "BUILD_DIR", "Take each file's arguments from compile_commands.json", setter(options.buildDirectory));
  value("--command-with", "TEXT", "With -p: of a file's several commands, take the one with TEXT in it",
        setter(options.commandWith));
  value("--drop-flag", "PATTERN", "With -p: leave out the build's flags that match; may be repeated",
        adder(options.droppedFlags))
      ->take_all();
  value("--stub", "FILE.c|NAME=FUNCTION",
        "Put each function of FILE.c in the place of any other of its name, or\nFUNCTION in the place of NAME; may be "
        "repeated",
        adder(options.stubs))
      ->take_all();
  auto flag = [&](const char *name, bool &target, const char *help) {
    command.add_flag_callback(name, [&target] { target = true; }, help)->group("Input");
  };
  flag("--malloc-may-fail", options.mallocMayFail, "Let every allocation return null");
  flag("--assume-pure-externals", options.assumePureExternals,
       "Assume, unchecked, that a function without a body returns any value\nand changes nothing");
}

} // namespace unheap::tool
