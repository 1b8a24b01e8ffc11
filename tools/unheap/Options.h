#pragma once

#include "unheap/driver/verify/Verify.h"

#include <memory>

// CLI11 is slow to compile, so only Options.cpp includes it here.
namespace CLI {
class App;
class Option;
} // namespace CLI

namespace unheap::tool {

/// An option that has been declared, to be refined.
class Option {
public:
  explicit Option(CLI::Option *option) : option_(option) {}
  Option required() const;
  Option hidden() const;

private:
  CLI::Option *option_;
};

/// One subcommand. A name is spelt as in `-o,--output`; one without a dash is positional. The targets must live until
/// the command has run. A reader rejects a value by throwing an `Error`.
class Command {
public:
  using Reader = std::function<void(const std::string &)>;

  explicit Command(CLI::App *app, std::vector<std::string> &clangArguments, std::string group = "Options")
      : app_(app), clangArguments_(&clangArguments), group_(std::move(group)) {}

  /// The same command, with a heading for the options that are declared through it.
  Command group(std::string heading) const { return Command(app_, *clangArguments_, std::move(heading)); }

  Option flag(const std::string &name, bool &target, const std::string &help) const;
  Option flag(const std::string &name, const std::function<void()> &action, const std::string &help) const;
  /// A flag that may carry a value, as in `--cache=2`.
  Option flag(const std::string &name, const std::string &defaultValue, const Reader &read,
              const std::string &help) const;

  /// When one of these is given twice, the last value counts.
  Option value(const std::string &name, const std::string &valueName, const Reader &read,
               const std::string &help) const;
  Option value(const std::string &name, const std::string &valueName, std::string &target,
               const std::string &help) const;
  Option value(const std::string &name, const std::string &valueName, std::optional<std::string> &target,
               const std::string &help) const;
  /// A whole number of at least 1.
  Option count(const std::string &name, unsigned &target, const std::string &help) const;

  /// An option that may be repeated, or the positional arguments.
  Option list(const std::string &name, const std::string &valueName, std::vector<std::string> &target,
              const std::string &help) const;
  Option list(const std::string &name, const std::string &valueName, const Reader &read, const std::string &help) const;

  CLI::App &app() const { return *app_; }
  /// What follows `--`. It is set before any option is read.
  const std::vector<std::string> &clangArguments() const { return *clangArguments_; }

private:
  CLI::App *app_;
  std::vector<std::string> *clangArguments_;
  std::string group_;
};

/// Runs a command whose options have been read, and returns the exit code. It reports failure by throwing an `Error`.
using Action = std::function<int()>;

class CommandLine {
public:
  /// `overview` opens `--help`, and `epilogue` closes it.
  CommandLine(const std::string &overview, const std::string &epilogue, std::function<std::string()> version);
  ~CommandLine();

  /// `declare` adds the command's options and returns what it does. `examples` open the command's `--help`.
  void add(const std::string &name, const std::string &summary, const std::string &examples,
           const std::function<Action(const Command &)> &declare);

  /// Reads the arguments and runs the command that they name.
  int run(std::vector<std::string> arguments);

private:
  struct State;
  std::unique_ptr<State> state_;
};

} // namespace unheap::tool
