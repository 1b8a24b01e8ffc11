#pragma once

#include "Options.h"

namespace unheap::tool {

[[noreturn]] void rejectChoice(const std::string &text, const std::vector<std::string_view> &names);

/// The value whose name is `text`. Throws a usage `Error` that lists the names when there is none.
template <typename T> T choose(const std::string &text, const std::vector<std::pair<std::string_view, T>> &choices) {
  std::vector<std::string_view> names;
  for (const auto &[name, value] : choices) {
    if (name == text)
      return value;
    names.push_back(name);
  }
  rejectChoice(text, names);
}

/// The same for values that have a `nameOf`.
template <typename T> T chooseByName(const std::string &text, std::initializer_list<T> values) {
  std::vector<std::pair<std::string_view, T>> choices;
  for (T value : values)
    choices.emplace_back(nameOf(value), value);
  return choose(text, choices);
}

/// INPUT, without `-- CLANG_ARGS`: the action copies those from `Command::clangArguments`.
void addInputOptions(const Command &command, task::InputOptions &options);

/// ENCODING. It stays empty unless one of its options is given.
void addEncodingOptions(const Command &command, std::optional<encode::EncodingOptions> &options);

/// `--timeout` and `--memory-limit`.
void addLimitOptions(const Command &command, verify::VerifyOptions &options);

/// `--engine`, the limits and ENCODING. `--jobs` is left to the command.
void addEngineOptions(const Command &command, verify::VerifyOptions &options);

} // namespace unheap::tool
