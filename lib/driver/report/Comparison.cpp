#include "unheap/driver/report/Report.h"

#include "unheap/task/Specification.h"

#include <llvm/ADT/STLExtras.h>

#include <map>
#include <set>

namespace unheap::report {
namespace {

using RowKey = std::pair<std::string, std::string>; // The task and the property.

/// Gives the records of one task one key, however each batch spelt its name.
class RowKeys {
public:
  explicit RowKeys(const std::vector<ResultSet> &sets) {
    for (const ResultSet &set : sets) {
      for (const batch::Record &record : set.records) {
        if (!record.path.empty())
          nameByPath_.emplace(record.path, record.task);
        if (!record.verdict.properties.empty())
          propertyByName_.emplace(taskOf(record), task::nameOf(record.verdict.properties));
      }
    }
  }

  RowKey of(const batch::Record &record) const {
    const std::string &name = taskOf(record);
    // A task that could not be read has no property of its own.
    if (record.verdict.properties.empty() && propertyByName_.contains(name))
      return {name, propertyByName_.at(name)};
    return {name, task::nameOf(record.verdict.properties)};
  }

private:
  const std::string &taskOf(const batch::Record &record) const {
    return record.path.empty() ? record.task : nameByPath_.at(record.path);
  }

  std::map<std::string, std::string> nameByPath_;
  std::map<std::string, std::string> propertyByName_;
};

/// The configurations under which two sets ran the same task.
std::set<std::string> repeatedConfigurations(const std::vector<ResultSet> &sets, const RowKeys &keys) {
  std::map<std::pair<std::string, RowKey>, const ResultSet *> firstSet;
  std::set<std::string> repeated;
  for (const ResultSet &set : sets)
    for (const batch::Record &record : set.records)
      if (firstSet.emplace(std::pair(record.configuration, keys.of(record)), &set).first->second != &set)
        repeated.insert(record.configuration);
  return repeated;
}

void addToColumn(Comparison::Column &column, const batch::Record &record) {
  if (column.totals.tasks == 0)
    column.options = record.options;
  else if (column.options != record.options)
    column.options = "options vary; see each task";
  column.totals.add(record);
  column.isTimed = column.isTimed || record.wallSeconds > 0;
}

} // namespace

std::size_t Comparison::advantage(std::size_t column, std::size_t other) const {
  return llvm::count_if(
      rows, [&](const Row &row) { return row.isSolvedBy(column) && row.cells[other] && !row.isSolvedBy(other); });
}

Comparison compare(const std::vector<ResultSet> &sets) {
  const RowKeys keys(sets);
  const std::set<std::string> repeated = repeatedConfigurations(sets, keys);

  Comparison comparison;
  std::map<std::string, std::size_t> columnByName;
  std::map<RowKey, std::map<std::size_t, const batch::Record *>> cells;
  for (const ResultSet &set : sets) {
    for (const batch::Record &record : set.records) {
      std::string name = record.configuration + (repeated.contains(record.configuration) ? " (" + set.name + ")" : "");
      auto [column, isNew] = columnByName.emplace(name, comparison.columns.size());
      if (isNew)
        comparison.columns.push_back({.name = name});
      cells[keys.of(record)][column->second] = &record;
    }
  }

  for (const auto &[key, records] : cells) {
    Comparison::Row row{.task = key.first, .property = key.second};
    row.cells.resize(comparison.columns.size());
    for (auto [column, record] : records) {
      row.cells[column] = *record;
      row.expected = row.expected ? row.expected : record->expected;
      addToColumn(comparison.columns[column], *record);
    }
    comparison.rows.push_back(std::move(row));
  }
  return comparison;
}

} // namespace unheap::report
