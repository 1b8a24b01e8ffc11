#include "unheap/driver/batch/Ci.h"

#include <llvm/ADT/STLExtras.h>

#include <map>

namespace unheap::batch {
namespace {

bool isUnexpectedBug(const Record &record) {
  return gradeOf(record) == Grade::Unrated && record.verdict.outcome == verify::Outcome::Unsafe;
}

bool isWorse(const Record &now, const Record &before) {
  const Grade grade = gradeOf(now);
  const Grade earlier = gradeOf(before);
  if (grade == Grade::Wrong)
    return earlier != Grade::Wrong;
  if (isUnexpectedBug(now))
    return before.verdict.outcome != verify::Outcome::Unsafe;
  if (earlier == Grade::Encoded)
    return grade == Grade::Error || grade == Grade::Unknown;
  return isSolved(earlier) && !isSolved(grade) && grade != Grade::Encoded;
}

std::string verdictWordOf(const Record &record) {
  switch (gradeOf(record)) {
  case Grade::Error:
    return "an error";
  case Grade::Encoded:
    return "encoded";
  case Grade::OtherViolation:
    return "unsafe for another property";
  default:
    return std::string(nameOf(record.verdict.outcome));
  }
}

using RecordsByKey = std::multimap<std::string_view, const Record *>;

/// The task's record under the same configuration. Failing that its only one, so that new options can be compared too.
const Record *counterpartOf(const Record &record, const RecordsByKey &baseline) {
  for (const std::string &key : {record.task, record.path}) {
    std::vector<const Record *> candidates;
    for (auto [name, old] : llvm::make_range(baseline.equal_range(key))) {
      const ir::PropertySet properties = record.verdict.properties;
      if (!properties.empty() && !old->verdict.properties.empty() && old->verdict.properties != properties)
        continue;
      if (old->configuration == record.configuration)
        return old;
      candidates.push_back(old);
    }
    if (candidates.size() == 1)
      return candidates.front();
  }
  return nullptr;
}

} // namespace

std::vector<Finding> compareWithBaseline(std::span<const Record> records, std::span<const Record> baseline) {
  RecordsByKey byKey;
  for (const Record &record : baseline) {
    byKey.emplace(record.task, &record);
    if (!record.path.empty() && record.path != record.task)
      byKey.emplace(record.path, &record);
  }
  std::vector<Finding> findings;
  for (const Record &record : records) {
    const Record *before = counterpartOf(record, byKey);
    findings.push_back({&record, before, before != nullptr && isWorse(record, *before)});
  }
  return findings;
}

std::string describeRegression(const Finding &finding) {
  return "was " + verdictWordOf(*finding.before) + ", is now " + verdictWordOf(*finding.record);
}

} // namespace unheap::batch
