#include "Commands.h"

#include "unheap/support/Error.h"

#include <clang/Tooling/JSONCompilationDatabase.h>
#include <llvm/ADT/StringSet.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>
#include <llvm/Support/VirtualFileSystem.h>

namespace unheap::frontend {
namespace {

namespace tooling = clang::tooling;

/// Keeps the options that bear on a program's meaning. The rest may be meant for another compiler, or write files.
std::vector<std::string> meaningfulArguments(const tooling::CompileCommand &command, ir::DataModel dataModel) {
  static constexpr llvm::StringRef withValue[] = {"-I",       "-D",      "-U",         "-include", "-imacros",
                                                  "-isystem", "-iquote", "-idirafter", "--sysroot"};
  static constexpr llvm::StringRef flags[] = {"-std=",
                                              "-ansi",
                                              "-nostdinc",
                                              "-pthread",
                                              "-fsigned-char",
                                              "-funsigned-char",
                                              "-fwrapv",
                                              "-fpack-struct",
                                              "-fno-strict-overflow",
                                              "-fshort-enums",
                                              "-fshort-wchar",
                                              "-fms-extensions",
                                              "-mms-bitfields",
                                              "-fgnu89-inline",
                                              "-fno-signed-char",
                                              "-malign-double",
                                              "-Wp,-D",
                                              "-Wp,-U",
                                              "-fno-wrapv",
                                              "-fstrict-overflow",
                                              "-fno-unsigned-char",
                                              "-fno-short-enums",
                                              "-fno-short-wchar",
                                              "-fno-pack-struct"};
  const std::vector<std::string> &words = command.CommandLine;
  std::vector<std::string> kept;
  for (std::size_t index = 1; index < words.size(); ++index) {
    llvm::StringRef word = words[index];
    auto startsWord = [&](llvm::StringRef option) { return word.starts_with(option); };
    if (word == "-m32" && dataModel != ir::DataModel::ILP32)
      throw Error(ErrorKind::Usage, "this file is built with -m32; add --data-model ILP32", command.Filename);
    if (word == "-Xclang") {
      ++index;
    } else if (llvm::is_contained(withValue, word) && index + 1 < words.size()) {
      kept.insert(kept.end(), {words[index], words[index + 1]});
      ++index;
    } else if (llvm::any_of(withValue, startsWord) || llvm::any_of(flags, startsWord)) {
      kept.push_back(words[index]);
    }
  }
  // A release build's flags must not remove the assertions that the user wants proved.
  kept.emplace_back("-UNDEBUG");
  return kept;
}

std::string canonicalPath(llvm::StringRef file) {
  llvm::SmallString<128> path;
  return llvm::sys::fs::real_path(file, path) ? file.str() : path.str().str();
}

std::vector<Command> commandsFromDatabase(const FrontendOptions &options) {
  llvm::SmallString<128> path(*options.buildDirectory);
  if (!llvm::sys::fs::is_regular_file(path))
    llvm::sys::path::append(path, "compile_commands.json");
  auto text = llvm::MemoryBuffer::getFile(path);
  if (!text)
    throw Error(ErrorKind::Usage, "cannot read the compilation database: " + text.getError().message(),
                path.str().str());
  std::string fault;
  std::unique_ptr<tooling::CompilationDatabase> database = tooling::JSONCompilationDatabase::loadFromBuffer(
      (*text)->getBuffer(), fault, tooling::JSONCommandLineSyntax::Gnu);
  if (!database)
    throw Error(ErrorKind::Usage, "this is not a compilation database: " + fault, path.str().str());
  database = tooling::expandResponseFiles(std::move(database), llvm::vfs::getRealFileSystem());

  std::vector<std::string> files = options.files;
  if (files.empty()) {
    files = database->getAllFiles();
    std::erase_if(files, [](const std::string &file) { return !file.ends_with(".c"); });
    llvm::sort(files);
  }
  std::vector<Command> commands;
  for (const std::string &file : files) {
    std::vector<tooling::CompileCommand> entries = database->getCompileCommands(canonicalPath(file));
    if (entries.empty())
      commands.push_back({file});
    else
      commands.push_back({file, meaningfulArguments(entries[0], options.dataModel), entries[0].Directory});
  }
  return commands;
}

} // namespace

std::vector<Command> commandsFor(const FrontendOptions &options) {
  std::vector<Command> commands;
  if (options.buildDirectory)
    commands = commandsFromDatabase(options);
  else
    for (const std::string &file : options.files)
      commands.push_back({file});
  if (commands.empty())
    throw Error(ErrorKind::Usage, "there is no C file to read");

  llvm::StringSet<> seen;
  std::erase_if(commands, [&](const Command &command) { return !seen.insert(canonicalPath(command.file)).second; });
  for (Command &command : commands)
    llvm::append_range(command.arguments, options.clangArguments);
  return commands;
}

} // namespace unheap::frontend
