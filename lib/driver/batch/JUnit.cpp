#include "unheap/driver/batch/Ci.h"

#include "unheap/system/Markup.h"

#include <llvm/ADT/MapVector.h>
#include <llvm/Support/Format.h>
#include <llvm/Support/raw_ostream.h>

namespace unheap::batch {
namespace {

/// The child that a test case has, unless it passed.
struct CaseOutcome {
  std::string_view element;
  std::string message;
};

CaseOutcome caseOutcomeOf(const Finding &finding, bool strict) {
  const Record &record = *finding.record;
  const Grade grade = gradeOf(record);
  const std::string verdict = std::string(nameOf(record.verdict.outcome)) + ": " + summaryOf(record);
  if (grade == Grade::Wrong)
    return {"failure", "expected " + std::string(nameOf(*record.expected)) + ", but the verdict is " + verdict};
  if (finding.isWorse)
    return {"failure", describeRegression(finding) + ": " + summaryOf(record)};
  if (grade == Grade::Error)
    return {"error", summaryOf(record)};
  if (grade == Grade::Unrated && record.verdict.outcome == verify::Outcome::Unsafe)
    return {"failure", verdict};
  if (grade == Grade::Unknown || grade == Grade::OtherViolation)
    return {strict ? "failure" : "skipped", verdict};
  return {};
}

struct Suite {
  std::string cases;
  unsigned tests = 0, failures = 0, errors = 0, skipped = 0;
  double seconds = 0;

  void count(const Record &record, const CaseOutcome &outcome) {
    ++tests;
    failures += outcome.element == "failure" ? 1 : 0;
    errors += outcome.element == "error" ? 1 : 0;
    skipped += outcome.element == "skipped" ? 1 : 0;
    seconds += record.wallSeconds;
  }

  void writeCounts(llvm::raw_ostream &out) const {
    out << llvm::format(R"( tests="%u" failures="%u" errors="%u" time="%.3f")", tests, failures, errors, seconds);
  }
};

void writeCase(llvm::raw_ostream &out, const Record &record, const CaseOutcome &outcome) {
  out << "    <testcase name=\"" << escapeMarkup(record.task) << "\" classname=\"" << escapeMarkup(record.configuration)
      << llvm::format("\" time=\"%.3f\"", record.wallSeconds);
  if (outcome.element.empty() && record.verdict.warnings.empty()) {
    out << "/>\n";
    return;
  }
  if (outcome.element.empty()) {
    out << ">\n      <system-out>";
    for (const verify::Event &warning : record.verdict.warnings)
      out << escapeMarkup("warning: " + eventText(warning) + "\n");
    out << "</system-out>\n    </testcase>\n";
    return;
  }
  out << ">\n      <" << outcome.element << " message=\"" << escapeMarkup(outcome.message) << "\">"
      << escapeMarkup(record.error ? record.verdict.reason : verify::toText(record.verdict)) << "</" << outcome.element
      << ">\n    </testcase>\n";
}

} // namespace

std::string toJUnit(std::span<const Finding> findings, bool strict) {
  llvm::MapVector<llvm::StringRef, Suite> suites;
  Suite all;
  for (const Finding &finding : findings) {
    const CaseOutcome outcome = caseOutcomeOf(finding, strict);
    Suite &suite = suites[finding.record->configuration];
    suite.count(*finding.record, outcome);
    all.count(*finding.record, outcome);
    llvm::raw_string_ostream cases(suite.cases);
    writeCase(cases, *finding.record, outcome);
  }

  std::string text;
  llvm::raw_string_ostream out(text);
  out << "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"unheap\"";
  all.writeCounts(out);
  out << ">\n";
  for (const auto &[name, suite] : suites) {
    out << "  <testsuite name=\"" << escapeMarkup(name) << "\"";
    suite.writeCounts(out);
    out << " skipped=\"" << suite.skipped << "\">\n" << suite.cases << "  </testsuite>\n";
  }
  out << "</testsuites>\n";
  return text;
}

} // namespace unheap::batch
