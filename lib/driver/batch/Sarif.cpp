#include "unheap/driver/batch/Ci.h"

#include "Plan.h"
#include "unheap/driver/witness/Position.h"
#include "unheap/support/TextFile.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/ConvertUTF.h>
#include <llvm/Support/FormatVariadic.h>
#include <llvm/Support/JSON.h>

#include <array>
#include <set>

namespace unheap::batch {
namespace {

using llvm::json::Array;
using llvm::json::Object;

struct SarifRule {
  llvm::StringLiteral id, summary, description, help;
};

constexpr llvm::StringLiteral bugHelp = "Follow the steps of the result. 'unheap verify --harness OUT.c' writes the "
                                        "inputs with which the compiled program fails in the same way.";

constexpr std::array<SarifRule, 11> sarifRules{{
    {"unreach-call", "An assertion fails, or an error function is called",
     "Some run of the program fails an assertion, or calls reach_error() or __VERIFIER_error().", bugHelp},
    {"valid-deref", "Memory is accessed through an invalid pointer",
     "Some run of the program reads or writes outside every live block, or writes to a constant.", bugHelp},
    {"valid-free", "Something other than a live heap block is freed",
     "Some run of the program frees a pointer that is neither null nor the start of a live heap block.", bugHelp},
    {"valid-memtrack", "A heap block becomes unreachable",
     "Some run of the program loses the last pointer to a heap block that it has not freed.", bugHelp},
    {"valid-memcleanup", "A heap block is still allocated when the program ends",
     "Some run of the program ends with a heap block that it has not freed.", bugHelp},
    {"no-overflow", "A signed operation overflows",
     "Some run of the program computes a signed integer that its type cannot hold.", bugHelp},
    {"wrong-verdict", "The verdict contradicts the expected one",
     "The task file or --expect states one verdict, and unheap has established the other.",
     "Correct the program, or the verdict that is expected of it."},
    {"regression", "The verdict is worse than the baseline's",
     "The task is newly wrong, is no longer decided, or has a bug that the baseline did not have.",
     "Compare the program with the baseline's, or make these results the new baseline."},
    {"undecided", "The program was neither proved nor refuted",
     "No engine found a proof or a failing run within the limits.",
     "'unheap verify' on the task lists what was tried, and what can be tried next."},
    {"not-verified", "The task could not be read, compiled or translated",
     "The task has no verdict, because a file is unreadable, does not compile or uses something unsupported.",
     "'unheap verify' on the task prints the whole diagnostic."},
    {"caveat", "The verdict may mean less than it seems to",
     "The program that was verified may differ from the one that is built, or a part of it was not checked.",
     "The message names the cause. Remove it, or make sure that it does not bear on the property."},
}};

/// In a message, braces enclose a placeholder and square brackets a link.
Object sarifText(std::string_view text) {
  std::string escaped;
  for (char c : toPrintable(text)) {
    if (c == '{' || c == '}')
      escaped += c;
    else if (c == '[' || c == ']' || c == '\\')
      escaped += '\\';
    escaped += c;
  }
  return Object{{"text", std::move(escaped)}};
}

/// Undoes `toValidUtf8` for a name that was all Latin-1.
std::string asLatin1(llvm::StringRef name) {
  std::wstring characters;
  if (!llvm::ConvertUTF8toWide(name, characters) || llvm::any_of(characters, [](wchar_t c) { return c > 0xFF; }))
    return name.str();
  return {characters.begin(), characters.end()};
}

/// A record holds UTF-8 only, whatever the bytes of a file's name are.
std::filesystem::path pathOnDisk(const std::filesystem::path &recorded) {
  std::filesystem::path path;
  std::error_code ignored;
  for (const std::filesystem::path &name : recorded) {
    const std::filesystem::path narrow = asLatin1(name.native());
    path /= !exists(path / name, ignored) && exists(path / narrow, ignored) ? narrow : name;
  }
  return path;
}

/// Relative where the file lies below the working directory, since code hosts match paths against the repository.
std::string uriOf(const std::filesystem::path &file) {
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

std::uint32_t sarifColumn(const std::filesystem::path &file, const verify::Event &event) {
  std::error_code ignored;
  try {
    if (event.column > 1 && is_regular_file(file, ignored))
      return witness::characterColumn(readTextFile(file), event.line, event.column);
  } catch (const Error &) {
    return event.column;
  }
  return std::max(1U, event.column);
}

/// Code hosts need a region, so what has no line is put on the first.
Object sarifLocation(const verify::Event &event) {
  const std::filesystem::path file = pathOnDisk(event.file);
  Object region{{"startLine", std::max(1U, event.line)}, {"startColumn", sarifColumn(file, event)}};
  return Object{
      {"physicalLocation", Object{{"artifactLocation", Object{{"uri", uriOf(file)}}}, {"region", std::move(region)}}}};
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
  for (const SarifRule &rule : sarifRules)
    rules.push_back(Object{{"id", rule.id},
                           {"shortDescription", sarifText(rule.summary)},
                           {"fullDescription", sarifText(rule.description)},
                           {"help", sarifText(rule.help)}});

  Array results;
  std::set<std::string> bugs, caveats; // Several configurations may find the same one.
  for (const Finding &finding : findings) {
    const Record &record = *finding.record;
    if (record.verdict.violation && bugs.insert(record.task + "\n" + summaryOf(record)).second)
      results.push_back(bugResult(finding));
    if (std::optional<Object> result = taskResult(finding))
      results.push_back(std::move(*result));
    for (const verify::Event &warning : record.verdict.warnings)
      if (caveats.insert(record.task + "\n" + eventText(warning)).second)
        results.push_back(sarifResult(record, "caveat", "warning", warning.message, warning));
  }

  Object driver{{"name", "unheap"}, {"version", version}, {"rules", std::move(rules)}};
  Object run{{"tool", Object{{"driver", std::move(driver)}}},
             {"columnKind", "unicodeCodePoints"},
             {"results", std::move(results)}};
  const llvm::json::Value log = Object{{"$schema", "https://json.schemastore.org/sarif-2.1.0.json"},
                                       {"version", "2.1.0"},
                                       {"runs", Array{std::move(run)}}};
  return llvm::formatv("{0:2}\n", log);
}

} // namespace unheap::batch
