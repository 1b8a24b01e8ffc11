#include "unheap/driver/report/Report.h"

#include "unheap/support/TextFile.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/Format.h>
#include <llvm/Support/raw_ostream.h>

namespace unheap::report {
namespace {

/// A spreadsheet evaluates what starts like a formula, even within quotes, and rewrites what looks like a number or a
/// date. A leading apostrophe keeps both as text.
std::string csvText(std::string_view value) {
  std::string text = toPrintable(value);
  const llvm::StringRef start = llvm::StringRef(text).ltrim();
  const bool looksNumeric = start.find_first_not_of("0123456789+-.,:/%eE ") == llvm::StringRef::npos;
  if (!start.empty() && (llvm::StringRef("=+-@").contains(start.front()) || looksNumeric))
    text.insert(0, "'");
  // Some locales split at semicolons.
  if (text.find_first_of(",;\"\n\t") == std::string::npos)
    return text;
  std::string quoted = "\"";
  for (char c : text)
    quoted.append(c == '"' ? 2 : 1, c);
  return quoted + "\"";
}

void writeCsvLine(llvm::raw_ostream &out, const Comparison::Row &row, const Comparison::Column &column,
                  const batch::Record &record) {
  out << csvText(row.task) << ',' << csvText(row.property) << ',' << csvText(column.name) << ','
      << (record.expected ? nameOf(*record.expected) : "") << ',' << nameOf(record.verdict.outcome) << ','
      << nameOf(gradeOf(record)) << ',' << scoreOf(record) << ',';
  if (column.isTimed)
    out << llvm::format("%.3f,%.3f,%.1f,", record.wallSeconds, record.cpuSeconds, record.peakMemoryBytes / 1048576.0);
  else
    out << ",,,";
  std::vector<std::string> warnings;
  llvm::transform(record.verdict.warnings, std::back_inserter(warnings), verify::eventText);
  out << csvText(record.verdict.engine.value_or("")) << ',' << csvText(record.verdict.encoding.value_or("")) << ','
      << csvText(summaryOf(record)) << ',' << csvText(llvm::join(warnings, "\n")) << "\r\n";
}

} // namespace

std::string toCsv(const Comparison &comparison) {
  std::string text = "task,property,configuration,expected,verdict,grade,score,wall_seconds,cpu_seconds,"
                     "peak_memory_mib,engine,encoding,summary,warnings\r\n";
  llvm::raw_string_ostream out(text);
  for (const Comparison::Row &row : comparison.rows)
    for (auto [column, cell] : llvm::zip_equal(comparison.columns, row.cells))
      if (cell)
        writeCsvLine(out, row, column, *cell);
  // Excel reads UTF-8 only after a byte order mark. Other programs are better off without one.
  return llvm::isASCII(text) ? text : "\xEF\xBB\xBF" + text;
}

} // namespace unheap::report
