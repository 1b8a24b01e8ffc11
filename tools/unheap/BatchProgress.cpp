#include "BatchProgress.h"

#include "Terminal.h"
#include "unheap/support/TextFile.h"
#include "unheap/system/OutputFile.h"

#include <llvm/Support/FormatVariadic.h>

#include <sys/ioctl.h>
#include <unistd.h>

namespace unheap::tool {
namespace {

bool canDrawBar() {
  const char *terminal = std::getenv("TERM");
  return isatty(STDERR_FILENO) != 0 && (terminal == nullptr || std::string_view(terminal) != "dumb");
}

std::size_t barColumns() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

std::string oneLine(std::string_view text) {
  std::string line = toPrintable(text);
  std::ranges::replace_if(line, [](char c) { return c == '\n' || c == '\t'; }, ' ');
  return line;
}

std::string resultLine(const batch::Record &record, bool namesConfiguration) {
  const batch::Grade grade = gradeOf(record);
  const bool hasVerdict = grade != batch::Grade::Error && grade != batch::Grade::Encoded;
  std::string line =
      llvm::formatv("{0,-7} {1,7:f2} s  {2}", hasVerdict ? nameOf(record.verdict.outcome) : nameOf(grade),
                    record.wallSeconds, record.task);
  if (namesConfiguration)
    line += " [" + record.configuration + "]";
  if (grade == batch::Grade::Wrong)
    line += "  WRONG, expected " + std::string(nameOf(*record.expected));
  if (grade == batch::Grade::OtherViolation)
    line += "  expected " + std::string(nameOf(*record.expectedViolation));
  if (const std::string summary = summaryOf(record); !summary.empty())
    line += "  (" + (record.verdict.engine ? *record.verdict.engine + ": " : "") + summary + ")";
  line = oneLine(line) + "\n";
  for (const verify::Event &warning : record.verdict.warnings)
    line += "    warning: " + oneLine(eventText(warning)) + "\n";
  return line;
}

} // namespace

BatchProgress::BatchProgress(Style style) : style_(style), isTerminal_(canDrawBar()) {}

void BatchProgress::planned(std::size_t runs, std::size_t resumed) {
  runs_ = runs;
  resumed_ = resumed;
  if (resumed != 0)
    note(llvm::formatv("resuming: {0} of {1} results are up to date", resumed, runs));
}

void BatchProgress::note(const std::string &text) {
  erase();
  writeStandardError("unheap: " + oneLine(text) + "\n");
}

void BatchProgress::finished(const batch::Record &record) {
  fresh_.add(record);
  expectedEnd_ = start_ + (std::chrono::steady_clock::now() - start_) / fresh_.tasks * (runs_ - resumed_);
  const std::string total = std::to_string(runs_);
  const std::string done = std::to_string(resumed_ + fresh_.tasks);
  print("[" + std::string(total.size() - done.size(), ' ') + done + "/" + total + "] " +
        resultLine(record, style_.namesConfigurations));
  if (style_.showsInvariants)
    print(toPrintable(record.verdict.invariants));
}

void BatchProgress::waiting(const std::vector<std::string> &running) {
  if (!isTerminal_)
    return;
  constexpr std::size_t width = 20;
  const std::size_t done = resumed_ + fresh_.tasks;
  const std::size_t filled = width * done / runs_;
  std::string line =
      llvm::formatv("[{0}{1}] {2}/{3}", std::string(filled, '#'), std::string(width - filled, '-'), done, runs_);
  if (fresh_.wrong != 0)
    line += llvm::formatv(", {0} wrong", fresh_.wrong);
  line += timeLeft() + " ";
  for (const std::string &task : running)
    line += " " + oneLine(task.substr(task.rfind('/') + 1));
  // A line that wraps cannot be erased. No character takes more columns than bytes.
  std::size_t length = std::min(line.size(), barColumns() - 1);
  while (length > 0 && (line[length] & 0xC0) == 0x80)
    --length;
  writeStandardError("\r" + line.substr(0, length) + "\x1B[K");
  isDrawn_ = true;
}

void BatchProgress::print(const std::string &text) {
  erase();
  if (style_.avoidsStandardOutput)
    writeStandardError(text);
  else
    writeStandardOutput(text);
}

void BatchProgress::erase() {
  if (std::exchange(isDrawn_, false))
    writeStandardError("\r\x1B[K");
}

std::string BatchProgress::timeLeft() const {
  const auto left = std::chrono::ceil<std::chrono::seconds>(expectedEnd_ - std::chrono::steady_clock::now()).count();
  if (left <= 0)
    return {};
  return left < 120 ? llvm::formatv(", about {0} s left", left).str()
                    : llvm::formatv(", about {0} min left", left / 60).str();
}

} // namespace unheap::tool
