#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace unheap {

// An output's path may be a link, a pipe, a device, `/dev/stdout`, or `-` for standard output. Every function here
// throws a usage `Error` that names the path and the cause.

struct OutputFile {
  std::string path;
  std::string contents;
};

/// Refuses an output that cannot be written, or that is an input or another output under any name. Call it before the
/// work begins.
void checkOutputs(const std::vector<std::string> &outputs, const std::vector<std::string> &inputs);

/// Replaces each file in one step, and none until the contents of all are on the disk. A failure or a signal leaves no
/// partial or temporary file.
void writeFiles(const std::vector<OutputFile> &files);
void writeFile(const std::string &path, std::string contents);

void writeStandardOutput(std::string_view text);

/// Whether writing to the path adds to standard output.
bool isStandardOutput(const std::string &path);

} // namespace unheap
