#include "Words.h"
#include "unheap/support/Table.h"
#include "unheap/support/TextFile.h"

#include <llvm/ADT/StringExtras.h>

#include <array>

namespace unheap::verify {
namespace {

std::string headline(const Verdict &verdict) {
  if (verdict.outcome == Outcome::Safe)
    return std::string(verdict.checked ? "SAFE: " : "SAFE: unchecked claim that ") +
           propertiesText(verdict.properties) + (verdict.properties.members().size() == 1 ? " holds" : " hold");
  if (verdict.outcome == Outcome::Bounded)
    return "BOUNDED: " + propertiesText(verdict.properties) +
           (verdict.properties.members().size() == 1 ? " holds" : " hold") + " in every run of up to " +
           std::to_string(verdict.bound.value_or(0)) +
           " rounds of each loop and nested calls; longer runs are not checked";
  if (verdict.outcome == Outcome::Unknown)
    return "UNKNOWN: " + verdict.reason;
  if (!verdict.violation)
    return "UNSAFE: a property is violated";
  const Event &event = verdict.violation->event;
  return "UNSAFE: " + std::string(nameOf(verdict.violation->property)) + " is violated" +
         (event.line == 0 ? ": " : " at ") + eventText(event);
}

std::string paragraph(llvm::StringRef text) { return text.empty() ? "" : "\n" + text.rtrim('\n').str() + "\n\n"; }

std::string row(const std::string &label, const std::string &text) {
  constexpr std::size_t labelWidth = 13;
  std::string start = label.empty() ? "" : label + ":";
  start.resize(labelWidth, ' ');
  return "  " + start + text + "\n";
}

std::string trialRows(const std::vector<Trial> &trials) {
  std::string text;
  for (const Trial &trial : trials)
    text += row(text.empty() ? "tried" : "",
                trial.engine + ", " + trial.description + " (" + secondsText(trial.seconds) + "): " + trial.result);
  return text;
}

std::string rows(const std::string &label, const std::vector<std::string> &lines) {
  constexpr std::size_t mostRows = 20;
  std::string text;
  for (std::size_t index = 0; index < std::min(lines.size(), mostRows); ++index)
    text += row(index == 0 ? label : "", lines[index]);
  return lines.size() <= mostRows
             ? text
             : text + row("", "... and " + std::to_string(lines.size() - mostRows) + " more, which --json lists");
}

std::string apiRows(const ApiCoverage &api) {
  std::string text;
  std::vector<std::string> plain;
  for (const ApiFunction &function : api.covered)
    if (function.place.message.empty())
      plain.push_back(function.name);
    else
      text += row(text.empty() ? "covered" : "", function.name + " (" + function.place.message + ")");
  if (!plain.empty())
    text += row(text.empty() ? "covered" : "", llvm::join(plain, ", "));
  for (const ApiFunction &function : api.leftOut)
    text += row(&function == &api.leftOut.front() ? "left out" : "", function.name + ": " + function.place.message);
  return text;
}

std::string checkRows(const Verdict &verdict) {
  std::vector<std::string> proved, open, unreachable;
  for (const Check &check : verdict.checks) {
    (check.isProved ? proved : open).push_back(eventText(check.place));
    if (check.isReached == false && !check.isErrorCall)
      unreachable.push_back(eventText(check.place));
  }
  return (verdict.outcome == Outcome::Unknown ? rows("proved", proved) + rows("open", open) : "") +
         rows("unreachable", unreachable);
}

/// One row for each file, as in `list.c: lines 4, 9-11`.
std::string unreachedRows(const std::vector<Event> &lines) {
  std::vector<std::string> files;
  for (std::size_t first = 0, last = 0; first < lines.size(); first = ++last) {
    while (last + 1 < lines.size() && lines[last + 1].file == lines[first].file &&
           lines[last + 1].line == lines[last].line + 1)
      ++last;
    if (first == 0 || lines[first - 1].file != lines[first].file)
      files.push_back(lines[first].file + ":");
    else
      files.back() += ", ";
    files.back() += std::to_string(lines[first].line) + (last == first ? "" : "-" + std::to_string(lines[last].line));
  }
  return rows("not reached", files);
}

std::string uncheckedRow(ir::PropertySet checked) {
  constexpr std::array<std::string_view, 6> faults{
      "assertions", "invalid accesses", "invalid frees", "leaks", "blocks that are left at the end", "signed overflow"};
  std::vector<std::string> names;
  for (ir::Property property : propertiesBesides(checked).members())
    names.emplace_back(faults.at(indexOf(property)));
  return names.empty() ? "" : row("not checked", listText(names) + "; --property all checks everything");
}

} // namespace

std::string_view nameOf(Outcome outcome) {
  constexpr std::array<std::string_view, 4> names{"safe", "unsafe", "unknown", "bounded"};
  return names.at(indexOf(outcome));
}

int exitCodeOf(Outcome outcome) {
  constexpr std::array codes{0, 10, 20, 30};
  return codes.at(indexOf(outcome));
}

std::string toText(const Verdict &verdict) {
  std::string text = headline(verdict) + "\n" + paragraph(verdict.trace) + paragraph(verdict.invariants);
  if (verdict.violation)
    text += row("inputs", inputsText(verdict.violation->inputs));
  if (verdict.outcome != Outcome::Safe)
    text += row("properties", propertiesText(verdict.properties));
  if (!verdict.evidence.empty())
    text += row("evidence", verdict.evidence);
  if (verdict.engine)
    text += row("engine", *verdict.engine + (verdict.encoding ? " (" + *verdict.encoding + ")" : ""));
  text += row("time", secondsText(verdict.seconds));
  text += row("assumptions", verdict.assumptions.empty() ? "none" : llvm::join(verdict.assumptions, "; "));
  if (verdict.outcome == Outcome::Safe || verdict.outcome == Outcome::Bounded)
    text += uncheckedRow(verdict.properties);
  if (verdict.api)
    text += apiRows(*verdict.api);
  text += checkRows(verdict) + unreachedRows(verdict.unreached);
  if (verdict.stuck)
    text += row("stuck at", eventText(*verdict.stuck));
  if (verdict.outcome == Outcome::Unknown)
    text += trialRows(verdict.tried);
  if (verdict.suggestion)
    text += row("suggestion", eventText(*verdict.suggestion));
  for (const Event &warning : verdict.warnings)
    text += row("warning", eventText(warning));
  for (const std::string &note : verdict.notes)
    text += row("note", note);
  return toPrintable(text);
}

} // namespace unheap::verify
