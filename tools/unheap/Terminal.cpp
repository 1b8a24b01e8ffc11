#include "Terminal.h"

#include "unheap/support/TextFile.h"
#include "unheap/system/Descriptor.h"

#include <llvm/ADT/StringExtras.h>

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

/// No character is wider than it has bytes.
std::string shortened(std::string text, std::size_t width) {
  if (text.size() <= width)
    return text;
  std::size_t length = width - 1;
  while (length > 0 && (static_cast<unsigned char>(text[length]) & 0xC0U) == 0x80)
    --length;
  return text.substr(0, length) + "~";
}

/// Gives each attempt the same room, so that a wordy one does not hide the others.
std::string withPartsShortened(llvm::StringRef line, std::size_t width) {
  constexpr llvm::StringLiteral separator = " | ";
  constexpr std::size_t leastRoom = 20;
  const std::size_t room =
      std::max((width + separator.size()) / (line.count(separator) + 1), leastRoom) - separator.size();
  std::vector<std::string> parts;
  for (llvm::StringRef part : llvm::split(line, separator))
    parts.push_back(shortened(part.str(), room));
  return llvm::join(parts, separator);
}

} // namespace

void writeStandardError(std::string_view text) { std::ignore = writeAll(STDERR_FILENO, text); }

void warn(const std::string &message) { writeStandardError("unheap: warning: " + toPrintable(message) + "\n"); }

void showWarnings(const std::vector<verify::Event> &warnings) {
  for (verify::Event warning : warnings) {
    warning.message.insert(0, warning.line == 0 ? "unheap: warning: " : "warning: ");
    writeStandardError(toPrintable(eventText(warning)) + "\n");
  }
}

bool diagnosticsInColour() { return errorsGoToTerminal() && std::getenv("NO_COLOR") == nullptr; }

verify::Hooks StatusLine::hooks() {
  verify::Hooks hooks{.diagnostics = writeStandardError, .colourDiagnostics = diagnosticsInColour()};
  if (errorsGoToTerminal())
    hooks.progress = [this](const std::string &text) { show(text); };
  return hooks;
}

void StatusLine::show(const std::string &text) {
  const auto seconds = std::chrono::floor<std::chrono::seconds>(std::chrono::steady_clock::now() - start_);
  const std::string clock = "[" + std::to_string(seconds.count()) + " s] ";
  std::string line = toPrintable(text);
  std::ranges::replace_if(line, [](char c) { return c == '\n' || c == '\t'; }, ' ');
  // A line that wrapped could not be rewritten.
  const std::size_t width = terminalColumns() - 1;
  writeStandardError(std::string(eraseLine) +
                     shortened(clock + withPartsShortened(line, width - std::min(width, clock.size())), width));
  isShown_ = true;
}

void StatusLine::erase() {
  if (std::exchange(isShown_, false))
    writeStandardError(eraseLine);
}

} // namespace unheap::tool
