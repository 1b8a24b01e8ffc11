#pragma once

#include "unheap/driver/batch/Record.h"

namespace unheap::test {

/// A result for unreach-call. An unsafe one has a violation in line 7 of the task.
inline batch::Record recordOf(const std::string &task, verify::Outcome outcome,
                              std::optional<verify::Outcome> expected = std::nullopt,
                              const std::string &configuration = "auto", double seconds = 0.5) {
  batch::Record record{.task = task, .configuration = configuration, .expected = expected};
  record.wallSeconds = record.cpuSeconds = seconds;
  record.verdict = {.outcome = outcome, .properties = {ir::Property::UnreachCall}};
  if (outcome == verify::Outcome::Unsafe) {
    const verify::Event failure{task, 7, 3, "the assertion fails"};
    record.verdict.violation = {.event = failure, .inputs = {3}, .steps = {{task, 5, 1, "n = 3"}, failure}};
  }
  if (outcome == verify::Outcome::Unknown)
    record.verdict.reason = "timeout";
  return record;
}

} // namespace unheap::test
