#include "unheap/batch/Ci.h"

#include "Plan.h"
#include "unheap/support/TextFile.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FormatVariadic.h>
#include <llvm/Support/JSON.h>

#include <array>
#include <set>

namespace unheap::batch {
namespace {

using llvm::json::Array;
using llvm::json::Object;

constexpr std::array<std::pair<llvm::StringLiteral, llvm::StringLiteral>, 10> sarifRules{{
    {"unreach-call", "An assertion fails, or an error function is called"},
    {"valid-deref", "Memory is accessed through an invalid pointer"},
    {"valid-free", "Something other than a live heap block is freed"},
    {"valid-memtrack", "A heap block becomes unreachable"},
    {"valid-memcleanup", "A heap block is still allocated when the program ends"},
    {"no-overflow", "A signed operation overflows"},
    {"wrong-verdict", "The verdict contradicts the expected one"},
    {"regression", "The verdict is worse than the baseline's"},
    {"undecided", "The program was neither proved nor refuted"},
    {"not-verified", "The task could not be read, compiled or translated"},
}};

Object sarifText(std::string_view text) { return Object{{"text", toPrintable(text)}}; }

/// Relative where the file lies below the working directory, since code hosts match paths against the repository.
std::string uriOf(const std::string &file) {
  const std::filesystem::path absolute = resolved(file);
  const std::filesystem::path relative = absolute.lexically_relative(resolved("."));
  const bool isBelow = !relative.empty() && *relative.begin() != "..";
  std::string uri = isBelow ? "" : "file://";
  for (char c : (isBelow ? relative : absolute).string()) {
    if (llvm::isAlnum(c) || llvm::StringRef("/-._~").contains(c))
      uri += c;
    else
      uri += "%" + llvm::toHex(llvm::StringRef(&c, 1));
  }
  return uri;
}

Object sarifLocation(const verify::Event &event) {
  Object physical{{"artifactLocation", Object{{"uri", uriOf(event.file)}}}};
  if (event.line != 0)
    physical["region"] = Object{{"startLine", event.line}, {"startColumn", std::max(1U, event.column)}};
  return Object{{"physicalLocation", std::move(physical)}};
}

Object sarifResult(const Record &record, std::string_view rule, llvm::StringRef level, const std::string &message,
                   const verify::Event &place) {
  return Object{{"ruleId", std::string(rule)},
                {"level", level},
                {"message", sarifText(message)},
                {"locations", Array{sarifLocation(place.file.empty() ? verify::Event{record.task} : place)}},
                {"properties", Object{{"task", record.task}, {"configuration", record.configuration}}}};
}

Object bugResult(const Finding &finding) {
  const Record &record = *finding.record;
  const verify::Violation &violation = *record.verdict.violation;
  const std::string_view rule = ir::nameOf(violation.property);
  const std::string message = violation.event.message.empty() ? std::string(rule) : violation.event.message;
  Object result = sarifResult(record, rule, "error", message, violation.event);
  if (finding.before != nullptr)
    result["baselineState"] = finding.before->verdict.violation ? "unchanged" : "new";

  Array steps;
  for (const verify::Event &step : violation.steps) {
    if (step.line == 0)
      continue;
    Object location = sarifLocation(step);
    location["message"] = sarifText(step.message);
    steps.push_back(Object{{"location", std::move(location)}});
  }
  if (!steps.empty())
    result["codeFlows"] = Array{Object{{"threadFlows", Array{Object{{"locations", std::move(steps)}}}}}};
  return result;
}

/// What is to be said of the task as a whole, apart from any bug in it.
std::optional<Object> taskResult(const Finding &finding) {
  const Record &record = *finding.record;
  const Grade grade = gradeOf(record);
  if (grade == Grade::Wrong)
    return sarifResult(
        record, "wrong-verdict", "error",
        llvm::formatv("expected {0}, but the verdict is {1}", nameOf(*record.expected), nameOf(record.verdict.outcome)),
        {});
  if (finding.isWorse)
    return sarifResult(record, "regression", "error", describeRegression(finding) + ": " + summaryOf(record), {});
  if (grade == Grade::Error)
    return sarifResult(record, "not-verified", "warning", summaryOf(record), {});
  if (grade == Grade::Unknown)
    return sarifResult(record, "undecided", "note", "unknown: " + summaryOf(record), {});
  return std::nullopt;
}

} // namespace

std::string toSarif(std::span<const Finding> findings, const std::string &version) {
  Array rules;
  for (auto [id, description] : sarifRules)
    rules.push_back(Object{{"id", id}, {"shortDescription", sarifText(description)}});

  Array results;
  std::set<std::string> bugs; // Several configurations may find the same one.
  for (const Finding &finding : findings) {
    const Record &record = *finding.record;
    if (record.verdict.violation && bugs.insert(record.task + "\n" + summaryOf(record)).second)
      results.push_back(bugResult(finding));
    if (std::optional<Object> result = taskResult(finding))
      results.push_back(std::move(*result));
  }

  Object driver{{"name", "unheap"}, {"version", version}, {"rules", std::move(rules)}};
  Object run{{"tool", Object{{"driver", std::move(driver)}}}, {"results", std::move(results)}};
  const llvm::json::Value log = Object{{"$schema", "https://json.schemastore.org/sarif-2.1.0.json"},
                                       {"version", "2.1.0"},
                                       {"runs", Array{std::move(run)}}};
  return llvm::formatv("{0:2}\n", log);
}

} // namespace unheap::batch
