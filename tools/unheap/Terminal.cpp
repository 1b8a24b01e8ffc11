#include "Terminal.h"

#include "unheap/support/Descriptor.h"
#include "unheap/support/TextFile.h"

#include <algorithm>
#include <sys/ioctl.h>
#include <unistd.h>

namespace unheap::tool {
namespace {

constexpr std::string_view eraseLine = "\r\x1B[K";

bool errorsGoToTerminal() {
  const char *kind = std::getenv("TERM");
  return isatty(STDERR_FILENO) == 1 && (kind == nullptr || std::string_view(kind) != "dumb");
}

std::size_t terminalColumns() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 1 ? size.ws_col : 80;
}

} // namespace

void writeStandardError(std::string_view text) { std::ignore = writeAll(STDERR_FILENO, text); }

void warn(const std::string &message) { writeStandardError("unheap: warning: " + toPrintable(message) + "\n"); }

bool diagnosticsInColour() { return errorsGoToTerminal() && std::getenv("NO_COLOR") == nullptr; }

verify::Hooks StatusLine::hooks() {
  verify::Hooks hooks{.diagnostics = writeStandardError, .colourDiagnostics = diagnosticsInColour()};
  if (errorsGoToTerminal())
    hooks.progress = [this](const std::string &text) { show(text); };
  return hooks;
}

void StatusLine::show(const std::string &text) {
  const auto seconds = std::chrono::floor<std::chrono::seconds>(std::chrono::steady_clock::now() - start_);
  std::string line = "[" + std::to_string(seconds.count()) + " s] " + toPrintable(text);
  std::ranges::replace_if(line, [](char c) { return c == '\n' || c == '\t'; }, ' ');
  // A line that wrapped could not be rewritten. No character is wider than it has bytes.
  std::size_t length = std::min(line.size(), terminalColumns() - 1);
  while ((static_cast<unsigned char>(line[length]) & 0xC0U) == 0x80)
    --length;
  writeStandardError(std::string(eraseLine) + line.substr(0, length));
  isShown_ = true;
}

void StatusLine::erase() {
  if (std::exchange(isShown_, false))
    writeStandardError(eraseLine);
}

} // namespace unheap::tool
