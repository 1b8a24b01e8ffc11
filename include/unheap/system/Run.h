#pragma once

#include "unheap/system/Child.h"

#include <cstdint>
#include <map>

namespace unheap::process {

/// Limits for a process together with its descendants.
struct Limits {
  std::optional<Seconds> time; ///< By the clock on the wall.
  std::optional<std::uint64_t> memoryBytes;
};

/// Passes on the child's messages until it ends, or is stopped at a limit. `onMessage` may change `limits`.
Exit supervise(Child &child, const Limits &limits, const std::function<void(std::string)> &onMessage);

struct Command {
  /// The program, which is looked for as `findProgram` does, and its arguments. No shell sees them.
  std::vector<std::string> arguments;
  /// Names and contents of files to give the program. With any, it starts in the temporary folder that holds them.
  std::map<std::string, std::string> files;
  /// Names of files to fetch from that folder afterwards.
  std::vector<std::string> resultFiles;
  /// Variables to set, besides the inherited ones.
  std::map<std::string, std::string> environment;
  Limits limits;
};

struct CommandResult {
  Exit exit;
  /// Standard output and standard error. Of more than 16 MiB, the beginning and the end are kept.
  std::string output;
  std::string errors;
  /// Those of `resultFiles` that exist.
  std::map<std::string, std::string> files;
};

/// Runs an outside program, with nothing on its standard input and a temporary folder of its own as TMPDIR. That folder
/// and every process that the program starts are gone when it ends, or when this process does, even by SIGKILL. Throws
/// a usage `Error` when the program cannot be started.
CommandResult run(const Command &command);

/// The absolute path of an executable. A name without a slash is looked for along PATH.
std::optional<std::string> findProgram(const std::string &name);

} // namespace unheap::process
