#include "Sections.h"

#include "unheap/system/Markup.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/Sequence.h>
#include <llvm/Support/FormatVariadic.h>

namespace unheap::report {
namespace {

void writeCount(llvm::raw_ostream &out, std::size_t count, llvm::StringRef classUnlessZero = "") {
  out << "<td class=\"number " << (count == 0 ? "zero" : classUnlessZero) << "\">" << count << "</td>";
}

void writeShares(llvm::raw_ostream &out, const batch::Totals &totals) {
  out << "<td><div class=\"shares\" aria-hidden=\"true\">";
  for (auto [kind, count] : {std::pair("safe", totals.safe),
                             {"unsafe", totals.unsafe},
                             {"wrong", totals.wrong},
                             {"error", totals.errors},
                             {"unknown", totals.unknown + totals.encoded}})
    if (count != 0)
      out << llvm::formatv(R"(<span class="{0}" style="flex:{1}"></span>)", kind, count);
  out << "</div></td>";
}

std::string medianSolvingTime(const Comparison &comparison, std::size_t column) {
  std::vector<double> times;
  for (const Comparison::Row &row : comparison.rows)
    if (row.isSolvedBy(column))
      times.push_back(row.cells[column]->cpuSeconds);
  if (times.empty() || !comparison.columns[column].isTimed)
    return "";
  llvm::sort(times);
  return secondsText((times[(times.size() - 1) / 2] + times[times.size() / 2]) / 2);
}

std::size_t solvedByNoOther(const Comparison &comparison, std::size_t column) {
  return llvm::count_if(comparison.rows, [&](const Comparison::Row &row) {
    return llvm::all_of(llvm::seq(row.cells.size()),
                        [&](std::size_t other) { return row.isSolvedBy(other) == (other == column); });
  });
}

void writeTotalsRow(llvm::raw_ostream &out, const Comparison &comparison, std::size_t index) {
  const Comparison::Column &column = comparison.columns[index];
  const batch::Totals &totals = column.totals;
  out << "<tr><th scope=\"row\">" << escapeMarkup(column.name) << "</th><td class=\"options\" title=\""
      << escapeMarkup(column.options) << "\"><small>" << escapeMarkup(column.options) << "</small></td>";
  writeShares(out, totals);
  writeCount(out, totals.tasks);
  writeCount(out, totals.solved(), "strong");
  writeCount(out, totals.safe);
  writeCount(out, totals.unsafe);
  writeCount(out, totals.wrong, "alarm");
  writeCount(out, totals.unknown + totals.encoded);
  writeCount(out, totals.errors);
  if (comparison.columns.size() > 1)
    writeCount(out, solvedByNoOther(comparison, index));
  out << "<td class=\"number\">";
  if (totals.bestScore != 0)
    out << "<strong>" << totals.score << "</strong> <small>of " << totals.bestScore << "</small>";
  out << "</td><td class=\"number\">" << medianSolvingTime(comparison, index) << "</td><td class=\"number\">"
      << (column.isTimed ? secondsText(totals.cpuSeconds) : "") << "</td></tr>\n";
}

} // namespace

void writeTotals(llvm::raw_ostream &out, const Comparison &comparison) {
  out << "<section>\n<h2>Totals</h2>\n<div class=\"scroll\"><table id=\"totals\">\n"
      << "<thead><tr><th>Configuration</th><th>Options</th><th></th>";
  for (llvm::StringRef heading : {"Tasks", "Solved", "Safe", "Unsafe", "Wrong", "Unknown", "Errors", "Only solver",
                                  "Score", "Median CPU", "Total CPU"})
    if (heading != "Only solver" || comparison.columns.size() > 1)
      out << "<th class=\"number " << (heading == "Safe" || heading == "Unsafe" ? heading.lower() : "") << "\">"
          << heading << "</th>";
  out << "</tr></thead>\n<tbody>\n";
  for (std::size_t index = 0; index < comparison.columns.size(); ++index)
    writeTotalsRow(out, comparison, index);
  out << "</tbody>\n</table></div>\n<p class=\"hint\">The score is SV-COMP's: 2 for a right “safe”, 1 for a right "
         "“unsafe”, −16 for a false alarm and −32 for a missed bug. Only its properties count, within its limits, and "
         "a "
         "right answer needs a witness where it does, but no validator is run. The median is over the solved "
         "tasks.</p>\n</section>\n";
}

void writeMatrix(llvm::raw_ostream &out, const Comparison &comparison) {
  const std::size_t size = comparison.columns.size();
  if (size < 2)
    return;
  std::vector<std::size_t> counts(size * size);
  for (std::size_t cell = 0; cell < size * size; ++cell)
    counts[cell] = comparison.advantage(cell / size, cell % size);
  const double largest = *llvm::max_element(counts);

  out << "<section>\n<h2>Solved by one, not by another</h2>\n<div class=\"scroll\"><table id=\"matrix\">\n"
      << "<thead><tr><td></td>";
  for (const Comparison::Column &column : comparison.columns)
    out << "<th scope=\"col\"><span>" << escapeMarkup(column.name) << "</span></th>";
  out << "</tr></thead>\n<tbody>\n";
  for (std::size_t row = 0; row < size; ++row) {
    out << "<tr><th scope=\"row\">" << escapeMarkup(comparison.columns[row].name) << "</th>";
    for (std::size_t other = 0; other < size; ++other) {
      const std::size_t count = counts[row * size + other];
      if (count == 0)
        out << "<td class=\"zero\">" << (row == other ? "–" : "0") << "</td>";
      else
        out << llvm::formatv(
            R"(<td style="--heat:{0:f2}"><button data-solver="{1}" data-other="{2}">{3}</button></td>)",
            count / largest, row, other, count);
    }
    out << "</tr>\n";
  }
  out << "</tbody>\n</table></div>\n<p class=\"hint\">Tasks that the row solves and the column does not, of those that "
         "both ran. Choose a number to list them.</p>\n</section>\n";
}

} // namespace unheap::report
