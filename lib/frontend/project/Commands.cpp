#include "Commands.h"

#include "BuildFlags.h"
#include "Database.h"
#include "parse/Unit.h"
#include "unheap/support/Error.h"

#include <clang/Basic/CharInfo.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/FormatVariadic.h>

namespace unheap::frontend {
namespace {

Command plainCommand(const std::string &file, const FrontendOptions &options) {
  return {.file = file, .arguments = options.clangArguments, .dataModel = options.dataModel};
}

/// The flags that only one of two commands has.
std::string differenceOf(const Command &first, const Command &second) {
  std::vector<std::string> flags;
  for (auto [own, other] : {std::pair(&first, &second), std::pair(&second, &first)})
    llvm::copy_if(own->arguments, std::back_inserter(flags),
                  [&](const std::string &flag) { return !llvm::is_contained(other->arguments, flag); });
  return flags.empty() ? "their folders or the order of their flags" : llvm::join(flags, " ");
}

/// Gives each file the command with which a compilation database builds it.
class Project {
public:
  explicit Project(const FrontendOptions &options)
      : options_(options), database_(*options.buildDirectory, options.files) {}

  std::vector<Command> commands() const {
    std::vector<Command> commands;
    for (const std::string &file : options_.files.empty() ? database_.cFiles() : options_.files) {
      Entries entries = database_.entriesFor(file);
      commands.push_back(entries.empty() ? unlistedCommand(file)
                                         : agreedCommand(file, chosenAmong(entries, file), /*isListed=*/true));
    }
    if (commands.empty())
      return commands;
    for (const std::string &file : options_.stubs)
      if (!isReplacement(file))
        commands.push_back(unlistedCommand(file));
    std::vector<std::string> &warnings = commands.front().warnings;
    if (const std::optional<Relocation> &moved = database_.relocation())
      warnings.push_back(llvm::formatv("{0} was written for {1}; its paths are read as lying under {2}",
                                       database_.path(), moved->from.string(), moved->to.string()));
    if (std::vector<std::string> others = database_.otherFiles(); options_.files.empty() && !others.empty())
      warnings.push_back(llvm::formatv("the files of {0} that are not C are left out: {1}{2}", database_.path(),
                                       others.front(), others.size() > 1 ? " and others" : ""));
    return commands;
  }

private:
  Command commandOf(const std::string &file, const Entry &entry, const BuildFlags &flags) const {
    Command command = plainCommand(file, options_);
    command.arguments.insert(command.arguments.begin(), flags.arguments.begin(), flags.arguments.end());
    command.directory = entry.directory;
    command.relocation = database_.relocation();
    command.foreignCompiler = flags.foreignCompiler;
    // A release build's flags must not remove the assertions that the user wants proved.
    command.undoesNdebug =
        llvm::none_of(options_.clangArguments, [](llvm::StringRef word) { return word.contains("NDEBUG"); });
    for (const std::string &flag : flags.dropped)
      command.warnings.push_back("the build's flag " + flag + " is left out, as --drop-flag asks");
    return command;
  }

  BuildFlags flagsOf(const Entry &entry) const { return buildFlagsOf(entry, database_.relocation(), options_); }

  Entries chosenAmong(Entries entries, const std::string &file) const {
    if (entries.size() == 1 || !options_.commandWith)
      return entries;
    std::erase_if(entries, [&](const Entry *entry) { return !isChosen(*entry); });
    if (entries.empty())
      throw Error(ErrorKind::Usage, "no command that builds this file contains '" + *options_.commandWith + "'", file);
    return entries;
  }

  bool isChosen(const Entry &entry) const {
    return llvm::StringRef(llvm::join(entry.words, " ")).contains(options_.commandWith.value_or(""));
  }

  /// A file may be built several times, as for a static and a shared library. Then all must be the same program.
  Command agreedCommand(const std::string &file, const Entries &entries, bool isListed) const {
    auto commandFor = [&](const Entry *entry, const BuildFlags &flags) {
      Command command = commandOf(file, *entry, flags);
      command.builtPath = isListed ? entry->file : "";
      return command;
    };
    const BuildFlags firstFlags = flagsOf(*entries.front());
    Command first = commandFor(entries.front(), firstFlags);
    for (const Entry *entry : llvm::drop_begin(entries)) {
      const BuildFlags flags = flagsOf(*entry);
      const Command other = commandFor(entry, flags);
      if (flags.dialect != firstFlags.dialect || Unit::digestOfText(first) != Unit::digestOfText(other))
        throw Error(ErrorKind::Usage,
                    llvm::formatv("{0} builds this file in more than one way, which differ in {1}; choose one with "
                                  "--command-with TEXT",
                                  database_.path(), differenceOf(first, other)),
                    entry->file);
    }
    return first;
  }

  /// A harness is built like the files that it is verified with, or else like those that lie near it.
  Command unlistedCommand(const std::string &file) const {
    Entries candidates;
    for (const std::string &named : options_.files)
      llvm::append_range(candidates, database_.entriesFor(named));
    if (candidates.empty())
      candidates = database_.cEntries();
    if (candidates.empty())
      throw Error(ErrorKind::Usage, database_.path() + " lists neither this file nor any other C file", file);
    if (llvm::any_of(candidates, [&](const Entry *entry) { return isChosen(*entry); }))
      std::erase_if(candidates, [&](const Entry *entry) { return !isChosen(*entry); });

    const Entry &neighbour = nearestEntry(candidates, file);
    std::erase_if(candidates, [&](const Entry *entry) { return entry->file != neighbour.file; });
    Command command = agreedCommand(file, candidates, /*isListed=*/false);
    command.warnings.push_back(llvm::formatv("{0} is not listed in {1}, so it takes the flags of {2}", file,
                                             database_.path(), neighbour.file));
    return command;
  }

  const FrontendOptions &options_;
  Database database_;
};

} // namespace

bool isReplacement(llvm::StringRef stub) {
  const auto [name, replacement] = stub.split('=');
  return clang::isValidAsciiIdentifier(name) && clang::isValidAsciiIdentifier(replacement);
}

std::vector<Command> commandsFor(const FrontendOptions &options) {
  std::vector<Command> commands;
  if (options.buildDirectory)
    commands = Project(options).commands();
  else
    for (const std::string &file : options.files)
      commands.push_back(plainCommand(file, options));
  if (options.driver) {
    Command driver = commands.empty() ? plainCommand("", options) : commands.front();
    driver.file = driverFileName;
    driver.builtPath.clear();
    driver.text = options.driver;
    commands.push_back(std::move(driver));
  }
  for (Command &command : commands)
    command.apiHeader = options.api;
  if (commands.empty())
    throw Error(ErrorKind::Usage, "there is no C file to read");
  for (const std::string &file : options.stubs)
    if (!options.buildDirectory && !isReplacement(file))
      commands.push_back(plainCommand(file, options));
  for (Command &command : commands)
    command.holdsStubs = llvm::any_of(options.stubs, [&](const std::string &file) {
      return !isReplacement(file) && realPathOf(file) == realPathOf(command.file);
    });

  // Two links to one file are two files when the build compiles each of them.
  llvm::StringSet<> seen;
  std::erase_if(commands, [&](const Command &command) {
    return !seen.insert(command.builtPath.empty() ? realPathOf(command.file).string() : command.builtPath).second;
  });
  return commands;
}

} // namespace unheap::frontend
