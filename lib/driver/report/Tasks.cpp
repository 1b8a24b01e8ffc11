#include "Sections.h"

#include "unheap/system/Markup.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FormatVariadic.h>

namespace unheap::report {
namespace {

using batch::Grade;

/// The folders that every task's name starts with. The table leaves them out.
llvm::StringRef commonFolderOf(const Comparison &comparison) {
  if (comparison.rows.empty())
    return {};
  const std::string &first = comparison.rows.front().task;
  const std::size_t length = std::ranges::mismatch(first, comparison.rows.back().task).in1 - first.begin();
  const llvm::StringRef shared = llvm::StringRef(first).take_front(length);
  return shared.take_front(shared.rfind('/') + 1);
}

void writeBadge(llvm::raw_ostream &out, const batch::Record &record) {
  const Grade grade = gradeOf(record);
  const std::string_view verdict = nameOf(record.verdict.outcome);
  if (grade == Grade::Wrong)
    out << "<span class=\"badge wrong\">" << verdict << ", wrong</span>";
  else if (grade == Grade::OtherViolation)
    out << "<span class=\"badge unknown\">other violation</span>";
  else
    out << llvm::formatv(R"(<span class="badge {0}">{0}</span>)", isSolved(grade) ? verdict : nameOf(grade));
}

void writeResultCell(llvm::raw_ostream &out, const std::optional<batch::Record> &record, bool isTimed) {
  if (!record) {
    out << "<td data-grade=\"absent\"></td>";
    return;
  }
  out << llvm::formatv(R"(<td data-grade="{0}" data-verdict="{1}" data-seconds="{2:f3}">)", nameOf(gradeOf(*record)),
                       nameOf(record->verdict.outcome), record->cpuSeconds);
  writeBadge(out, *record);
  if (isTimed)
    out << " <small>" << secondsText(record->cpuSeconds) << "</small>";
  out << "</td>";
}

void writeEvidence(llvm::raw_ostream &out, const Comparison::Column &column, const batch::Record &record) {
  out << "<h3>" << escapeMarkup(column.name) << " ";
  writeBadge(out, record);
  out << " <small>";
  if (column.isTimed)
    out << secondsText(record.wallSeconds) << " wall, " << secondsText(record.cpuSeconds) << " CPU, "
        << (record.peakMemoryBytes >> 20) << " MiB; ";
  out << escapeMarkup(record.options) << "</small></h3>";
  if (record.error || record.encoded)
    out << "<pre>" << escapeMarkup(record.encoded.value_or(record.verdict.reason)) << "</pre>";
  else if (column.isTimed)
    out << "<pre>" << escapeMarkup(verify::toText(record.verdict)) << "</pre>";
}

void writeFilters(llvm::raw_ostream &out, const Comparison &comparison) {
  out << R"(<div id="filters" hidden>
<input id="search" type="search" placeholder="Filter by name or summary" aria-label="Filter by name or summary">
<select id="show" aria-label="Show"><option value="all">All tasks</option><option value="safe">Proved safe</option>
<option value="unsafe">Found unsafe</option><option value="unsolved">Not solved</option>
<option value="wrong">Wrong</option><option value="error">Errors</option>)";
  if (comparison.columns.size() > 1)
    out << "<option value=\"mixed\">Solved by some only</option>";
  out << "</select>\n<select id=\"scope\" aria-label=\"Configuration\""
      << (comparison.columns.size() > 1 ? "" : " hidden") << "><option value=\"\">All configurations</option>";
  for (auto [index, column] : llvm::enumerate(comparison.columns))
    out << "<option value=\"" << index << "\">" << escapeMarkup(column.name) << "</option>";
  out << "</select>\n<button id=\"pair\" title=\"Remove this filter\" hidden></button>"
      << "<output id=\"shown\"></output>\n</div>\n";
}

class TaskTable {
public:
  TaskTable(llvm::raw_ostream &out, const Comparison &comparison)
      : out_(out), comparison_(comparison), folder_(commonFolderOf(comparison)),
        hasSummaries_(comparison.columns.size() == 1) {
    for (const Comparison::Row &row : comparison.rows)
      hasProperties_ = hasProperties_ || row.property != comparison.rows.front().property;
  }

  void write() const {
    writeCaption();
    writeFilters(out_, comparison_);
    out_ << "<div class=\"scroll\"><table id=\"tasks\">\n<thead><tr>";
    writeHeading("Task");
    if (hasProperties_)
      writeHeading("Property");
    writeHeading("Expected");
    for (const Comparison::Column &column : comparison_.columns)
      writeHeading(column.name);
    if (hasSummaries_)
      writeHeading("Summary");
    out_ << "</tr></thead>\n";
    for (const Comparison::Row &row : comparison_.rows)
      writeRow(row);
    out_ << "</table></div>\n";
  }

private:
  void writeCaption() const {
    out_ << "<p class=\"hint\">";
    if (!folder_.empty())
      out_ << "In <code>" << escapeMarkup(folder_) << "</code>. ";
    if (!hasProperties_ && !comparison_.rows.empty())
      out_ << "Checked for " << escapeMarkup(comparison_.rows.front().property) << ". ";
    out_ << "Times are CPU seconds. Open a task for its trace or invariants.</p>\n";
  }

  void writeHeading(llvm::StringRef text) const {
    out_ << "<th scope=\"col\"><button>" << escapeMarkup(text) << "</button></th>";
  }

  void writeRow(const Comparison::Row &row) const {
    out_ << "<tbody><tr><th scope=\"row\"><details><summary title=\"" << escapeMarkup(row.task) << "\">"
         << escapeMarkup(row.task.substr(folder_.size())) << "</summary></details></th>";
    if (hasProperties_)
      out_ << "<td>" << escapeMarkup(row.property) << "</td>";
    out_ << "<td>" << (row.expected ? nameOf(*row.expected) : "") << "</td>";
    for (auto [column, cell] : llvm::zip_equal(comparison_.columns, row.cells))
      writeResultCell(out_, cell, column.isTimed);
    if (hasSummaries_)
      out_ << "<td class=\"summary\">" << escapeMarkup(summaryOf(*row.cells.front())) << "</td>";

    out_ << "</tr>\n<tr class=\"evidence\"><td colspan=\"" << row.cells.size() + 2 + hasProperties_ + hasSummaries_
         << "\"><div>";
    for (auto [column, cell] : llvm::zip_equal(comparison_.columns, row.cells)) {
      out_ << "<article>";
      if (cell)
        writeEvidence(out_, column, *cell);
      out_ << "</article>";
    }
    out_ << "</div></td></tr></tbody>\n";
  }

  llvm::raw_ostream &out_;
  const Comparison &comparison_;
  llvm::StringRef folder_;
  bool hasSummaries_;
  bool hasProperties_ = false;
};

} // namespace

void writeTasks(llvm::raw_ostream &out, const Comparison &comparison) {
  out << "<section>\n<h2>Tasks</h2>\n";
  TaskTable(out, comparison).write();
  out << "</section>\n";
}

} // namespace unheap::report
