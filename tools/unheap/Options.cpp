#include "Options.h"

#include "unheap/support/Error.h"
#include "unheap/system/OutputFile.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include <charconv>

namespace unheap::tool {
namespace {

/// Leads with the command's examples, and spells options as the manual does.
class HelpFormatter : public CLI::Formatter {
public:
  explicit HelpFormatter(std::string opening) : opening_(std::move(opening)) {
    column_width(30);
    label("Positionals", "Arguments");
    label("SUBCOMMAND", "COMMAND");
  }

  std::string make_description(const CLI::App *) const override { return opening_ + "\n"; }

  std::string make_usage(const CLI::App *app, std::string name) const override {
    if (app->get_parent() == nullptr)
      return "Usage: " + name + " COMMAND [OPTIONS] ...\n";
    std::string usage = "Usage: " + name + " [OPTIONS]";
    for (const CLI::Option *option : app->get_options(std::mem_fn(&CLI::Option::get_positional)))
      usage += " " + option->get_type_name() + (option->get_items_expected_max() > 1 ? "..." : "");
    return usage + (app->get_option_no_throw("--entry") == nullptr ? "\n" : " [-- CLANG_ARGS...]\n");
  }

  std::string make_help(const CLI::App *app, std::string name, CLI::AppFormatMode mode) const override {
    return CLI::detail::find_and_replace(Formatter::make_help(app, name, mode), "\n\n\n", "\n\n");
  }

  std::string make_option_name(const CLI::Option *option, bool isPositional) const override {
    if (isPositional)
      return option->get_type_name();
    std::string names;
    for (const std::string &name : option->get_snames())
      names += "-" + name + ", ";
    for (const std::string &name : option->get_lnames())
      names += "--" + name + ", ";
    return names.substr(0, names.size() - 2);
  }

  std::string make_option_opts(const CLI::Option *option) const override {
    if (option->get_positional() || option->get_type_name().empty())
      return "";
    return option->get_expected_min() == 0 ? "[=" + option->get_type_name() + "]" : " " + option->get_type_name();
  }

private:
  std::string opening_;
};

/// Puts the option's name before a reader's complaint.
Command::Reader blaming(const std::string &names, Command::Reader read) {
  return [name = names.substr(names.rfind(',') + 1), read = std::move(read)](const std::string &text) {
    try {
      read(text);
    } catch (const Error &error) {
      throw Error(error.kind(), name + ": " + error.what(), error.place());
    }
  };
}

} // namespace

Option Option::required() const { return Option(option_->required()); }
Option Option::hidden() const { return Option(option_->group("")); }

Option Command::flag(const std::string &name, bool &target, const std::string &help) const {
  return flag(name, [&target] { target = true; }, help);
}

Option Command::flag(const std::string &name, const std::function<void()> &action, const std::string &help) const {
  return Option(app_->add_flag_callback(name, action, help)->group(group_));
}

Option Command::flag(const std::string &name, const std::string &defaultValue, const Reader &read,
                     const std::string &help) const {
  CLI::Option *option = app_->add_flag(name + "{" + defaultValue + "}", help);
  return Option(option->each(blaming(name, read))->type_name("N")->group(group_));
}

Option Command::value(const std::string &name, const std::string &valueName, const Reader &read,
                      const std::string &help) const {
  const CLI::callback_t callback = [read = blaming(name, read)](const CLI::results_t &values) {
    read(values.back());
    return true;
  };
  return Option(app_->add_option(name, callback, help)->type_name(valueName)->take_last()->group(group_));
}

Option Command::value(const std::string &name, const std::string &valueName, std::string &target,
                      const std::string &help) const {
  return value(name, valueName, Reader([&target](const std::string &text) { target = text; }), help);
}

Option Command::value(const std::string &name, const std::string &valueName, std::optional<std::string> &target,
                      const std::string &help) const {
  return value(name, valueName, Reader([&target](const std::string &text) { target = text; }), help);
}

Option Command::count(const std::string &name, unsigned &target, const std::string &help) const {
  const Reader read = [&target](const std::string &text) {
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), target);
    if (error != std::errc() || end != text.data() + text.size() || target == 0)
      throw Error(ErrorKind::Usage, "'" + text + "' is not a whole number of at least 1");
  };
  return value(name, "N", read, help);
}

Option Command::list(const std::string &name, const std::string &valueName, std::vector<std::string> &target,
                     const std::string &help) const {
  return list(name, valueName, Reader([&target](const std::string &text) { target.push_back(text); }), help);
}

Option Command::list(const std::string &name, const std::string &valueName, const Reader &read,
                     const std::string &help) const {
  const CLI::callback_t callback = [read = blaming(name, read)](const CLI::results_t &values) {
    for (const std::string &text : values)
      read(text);
    return true;
  };
  CLI::Option *option = app_->add_option(name, callback, help)->type_name(valueName)->take_all()->group(group_);
  return Option(option->get_positional() ? option->expected(1, -1)->allow_extra_args() : option);
}

struct CommandLine::State {
  CLI::App app{"", "unheap"};
  std::vector<std::string> clangArguments;
  std::vector<std::pair<const CLI::App *, Action>> commands;
};

CommandLine::CommandLine(const std::string &overview, const std::string &epilogue, std::function<std::string()> version)
    : state_(std::make_unique<State>()) {
  CLI::App &app = state_->app;
  app.formatter(std::make_shared<HelpFormatter>(overview));
  app.footer(epilogue);
  app.set_help_flag("-h,--help", "Print this help");
  app.set_version_flag("--version", std::move(version), "Print the versions of unheap, Clang and Z3");
  app.require_subcommand(0, 1);
}

CommandLine::~CommandLine() = default;

void CommandLine::add(const std::string &name, const std::string &summary, const std::string &examples,
                      const std::function<Action(const Command &)> &declare) {
  CLI::App *command = state_->app.add_subcommand(name, summary)->group("Commands")->footer("");
  command->formatter(std::make_shared<HelpFormatter>(summary + ".\n\nExamples:\n" + examples));
  state_->commands.emplace_back(command, declare(Command(command, state_->clangArguments)));
}

int CommandLine::run(std::vector<std::string> arguments) {
  CLI::App &app = state_->app;
  if (const auto dashes = std::ranges::find(arguments, "--"); dashes != arguments.end()) {
    state_->clangArguments.assign(dashes + 1, arguments.end());
    arguments.erase(dashes, arguments.end());
  }
  const std::string first = arguments.empty() ? "" : arguments.front();
  const auto named =
      std::ranges::find(state_->commands, first, [](const auto &entry) { return entry.first->get_name(); });
  const bool isCommand = named != state_->commands.end();
  const std::string advice = "; see 'unheap " + (isCommand ? first + " " : "") + "--help'";
  if (!isCommand && !first.starts_with('-'))
    throw Error(ErrorKind::Usage,
                (first.empty() ? "a command is needed" : "'" + first + "' is not a command") + advice);

  try {
    std::ranges::reverse(arguments); // As CLI11 takes them.
    app.parse(arguments);
  } catch (const CLI::CallForVersion &version) {
    writeStandardOutput(version.what());
    return 0;
  } catch (const CLI::CallForHelp &) {
    writeStandardOutput(app.help());
    return 0;
  } catch (const CLI::ParseError &error) {
    throw Error(ErrorKind::Usage, error.what() + advice);
  }
  if (!isCommand)
    throw Error(ErrorKind::Usage, "the command must come first" + advice);
  return named->second();
}

} // namespace unheap::tool
