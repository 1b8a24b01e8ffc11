#pragma once

#include "unheap/driver/batch/Record.h"

namespace unheap::report {

/// The records of one folder, with its shards.
struct ResultSet {
  std::string name;
  std::vector<batch::Record> records;
};

/// Results side by side: a column for each configuration, and a row for each task and property.
struct Comparison {
  struct Column {
    std::string name;
    std::string options;
    batch::Totals totals;
    /// False for results that were copied from a table with no times.
    bool isTimed = false;
  };
  struct Row {
    std::string task;
    std::string property;
    std::optional<verify::Outcome> expected;
    std::vector<std::optional<batch::Record>> cells; ///< One for each column.

    bool isSolvedBy(std::size_t column) const { return cells[column] && isSolved(gradeOf(*cells[column])); }
  };
  std::vector<Column> columns;
  std::vector<Row> rows; ///< By task.

  /// How many of the tasks that both ran `column` solves and `other` does not.
  std::size_t advantage(std::size_t column, std::size_t other) const;
};

/// Sets that ran different tasks under one configuration share its column. Where two ran the same task, that
/// configuration gets a column for each set.
Comparison compare(const std::vector<ResultSet> &sets);

/// A page that needs no other file and no network. Only sorting and filtering need scripts.
std::string toHtml(const Comparison &comparison, const std::string &title, const std::string &version);

/// A line for each task and configuration. No cell is a formula to a spreadsheet.
std::string toCsv(const Comparison &comparison);

} // namespace unheap::report
