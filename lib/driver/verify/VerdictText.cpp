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
  if (verdict.outcome == Outcome::Unknown)
    return "UNKNOWN: " + verdict.reason;
  if (!verdict.violation)
    return "UNSAFE: a property is violated";
  const Event &event = verdict.violation->event;
  return "UNSAFE: " + std::string(nameOf(verdict.violation->property)) + " is violated" +
         (event.line == 0 ? ": " : " at ") + eventText(event);
}

std::string inputsText(const std::vector<Integer> &inputs) {
  constexpr std::size_t mostShown = 24;
  std::vector<std::string> values;
  for (std::size_t i = 0; i < inputs.size() && i < mostShown; ++i)
    values.push_back(toString(inputs[i]));
  if (inputs.size() > mostShown)
    values.push_back("... (" + std::to_string(inputs.size()) + " in all)");
  return inputs.empty() ? "none" : llvm::join(values, ", ");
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

} // namespace

std::string_view nameOf(Outcome outcome) {
  constexpr std::array<std::string_view, 3> names{"safe", "unsafe", "unknown"};
  return names.at(indexOf(outcome));
}

int exitCodeOf(Outcome outcome) {
  constexpr std::array codes{0, 10, 20};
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
  if (verdict.outcome == Outcome::Unknown)
    text += trialRows(verdict.tried);
  for (const Event &warning : verdict.warnings)
    text += row("warning", eventText(warning));
  for (const std::string &note : verdict.notes)
    text += row("note", note);
  return toPrintable(text);
}

} // namespace unheap::verify
