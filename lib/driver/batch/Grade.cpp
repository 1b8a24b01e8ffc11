#include "unheap/driver/batch/Record.h"

#include "unheap/task/Specification.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

namespace unheap::batch {

using verify::Outcome;

namespace {

/// Whether the competition has the task's property.
bool isScored(const Record &record) {
  using enum ir::Property;
  const std::array<ir::PropertySet, 4> properties{{{UnreachCall}, task::memorySafety, {ValidMemcleanup}, {NoOverflow}}};
  return record.expected && llvm::is_contained(properties, record.verdict.properties);
}

bool isWithinLimits(const Record &record) {
  constexpr double mostCpuSeconds = 900, mostBytes = 15e9;
  return record.cpuSeconds <= mostCpuSeconds && static_cast<double>(record.peakMemoryBytes) <= mostBytes;
}

/// An outside verifier's "safe" has no witness, and no validator follows a run past an invalid access.
bool hasWitness(const verify::Verdict &verdict) {
  if (verdict.outcome == Outcome::Safe)
    return verdict.checked || !verdict.engine || verdict.properties == task::memorySafety ||
           verdict.properties.contains(ir::Property::ValidMemcleanup);
  return !verdict.invalidAccess;
}

} // namespace

Grade gradeOf(const Record &record) {
  const verify::Verdict &verdict = record.verdict;
  if (record.error)
    return Grade::Error;
  if (record.encoded)
    return Grade::Encoded;
  if (verdict.outcome == Outcome::Unknown || verdict.outcome == Outcome::Bounded)
    return Grade::Unknown;
  if (!record.expected)
    return Grade::Unrated;
  if (verdict.outcome != *record.expected)
    return Grade::Wrong;
  if (verdict.violation && record.expectedViolation && verdict.violation->property != *record.expectedViolation)
    return Grade::OtherViolation;
  return Grade::Correct;
}

std::string_view nameOf(Grade grade) {
  switch (grade) {
  case Grade::Correct:
    return "correct";
  case Grade::Unrated:
    return "unrated";
  case Grade::OtherViolation:
    return "other-violation";
  case Grade::Unknown:
    return "unknown";
  case Grade::Error:
    return "error";
  case Grade::Wrong:
    return "wrong";
  case Grade::Encoded:
    return "encoded";
  }
  internalError("a grade has no name");
}

int scoreOf(const Record &record) {
  const Grade grade = gradeOf(record);
  const int stake = record.verdict.outcome == Outcome::Safe ? 2 : 1;
  if (!isScored(record) || !isWithinLimits(record))
    return 0;
  if (grade == Grade::Wrong)
    return -16 * stake;
  return grade == Grade::Correct && hasWitness(record.verdict) ? stake : 0;
}

std::string summaryOf(const Record &record) {
  const verify::Verdict &verdict = record.verdict;
  if (record.encoded)
    return *record.encoded;
  if (verdict.violation) {
    const verify::Event &event = verdict.violation->event;
    const std::string name = event.file.substr(event.file.rfind('/') + 1);
    const std::string place = event.line == 0 ? "" : " at " + name + ":" + std::to_string(event.line);
    return std::string(ir::nameOf(verdict.violation->property)) + place;
  }
  if (verdict.outcome == Outcome::Safe)
    return verdict.evidence;
  if (verdict.outcome == Outcome::Bounded)
    return "nothing fails within the bound of " + std::to_string(verdict.bound.value_or(0));
  // Clang's warnings may come before its first error.
  for (llvm::StringRef line : llvm::split(verdict.reason, '\n'))
    if (line.contains("error: "))
      return line.str();
  return verdict.reason.substr(0, verdict.reason.find('\n'));
}

void Totals::add(const Record &record) {
  const Grade grade = gradeOf(record);
  ++tasks;
  if (isSolved(grade))
    ++(record.verdict.outcome == Outcome::Safe ? safe : unsafe);
  else if (grade == Grade::Wrong)
    ++wrong;
  else if (grade == Grade::Error)
    ++errors;
  else
    ++(grade == Grade::Encoded ? encoded : unknown);
  score += scoreOf(record);
  if (isScored(record))
    bestScore += record.expected == Outcome::Safe ? 2 : 1;
  cpuSeconds += record.cpuSeconds;
}

} // namespace unheap::batch
