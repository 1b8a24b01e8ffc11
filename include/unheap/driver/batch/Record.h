#pragma once

#include "unheap/driver/verify/Verdict.h"
#include "unheap/support/Error.h"

#include <span>

namespace unheap::batch {

inline constexpr int resultsFormatVersion = 1;

/// One line of results.jsonl: what one configuration made of one task.
struct Record {
  std::string task; ///< As the command line or the set spelt it.
  std::string path; ///< Absolute, so that two spellings of a task are known to be one.
  std::string configuration;
  /// Whether the user or a preset named the configuration. A folder holds at most one that has no such name.
  bool named = false;
  std::string options; ///< As the command line spells them.

  std::optional<verify::Outcome> expected;
  std::optional<ir::Property> expectedViolation;

  /// Unknown, with the diagnostic as its reason, when there is an `error`.
  verify::Verdict verdict;
  std::optional<ErrorKind> error;
  /// The file that was written, when the task was encoded instead of verified.
  std::optional<std::string> encoded;

  double wallSeconds = 0;
  double cpuSeconds = 0;
  std::uint64_t peakMemoryBytes = 0;

  /// The user's headers that the program includes, relative to the task's folder.
  std::vector<std::string> headers;
  /// A digest of all that the result depends on.
  std::string fingerprint;
  bool operator==(const Record &) const = default;
};

/// One object on one line, without a newline.
std::string toJson(const Record &record);
/// Throws a usage `Error` that names `place` for anything but a record of a known version.
Record parseRecord(std::string_view line, const std::string &place);

/// The records in the text of a results file. A last line that a kill has cut short is no record, and no error.
std::vector<Record> parseResults(std::string_view text, const std::string &path);
/// The file itself, or the results files in a folder and its `shard-*` folders.
std::vector<std::string> resultFilesOf(const std::string &fileOrFolder);
std::vector<Record> readResults(const std::string &fileOrFolder);

/// How a verdict compares with the expected one.
enum class Grade {
  Correct,
  Unrated,        ///< Decided, with nothing to compare it with.
  OtherViolation, ///< Rightly unsafe, but for another part of valid-memsafety. SV-COMP counts that as unknown.
  Unknown,
  Error,
  Wrong,
  Encoded,
};

Grade gradeOf(const Record &record);
std::string_view nameOf(Grade grade);
constexpr bool isSolved(Grade grade) { return grade == Grade::Correct || grade == Grade::Unrated; }

/// SV-COMP's points. They are 0 for a property that it does not have, past its limits, and for a right answer that
/// lacks the witness that it needs. A witness counts as confirmed.
int scoreOf(const Record &record);

/// What happened, in one line: the violation, the kind of proof, or the reason.
std::string summaryOf(const Record &record);

struct Totals {
  unsigned tasks = 0;
  unsigned safe = 0; ///< Solved, as are the `unsafe`: the wrong ones are counted apart.
  unsigned unsafe = 0;
  unsigned wrong = 0;
  unsigned unknown = 0; ///< With other violations, and without errors.
  unsigned errors = 0;
  unsigned encoded = 0;
  int score = 0;
  int bestScore = 0;
  double cpuSeconds = 0;

  void add(const Record &record);
  unsigned solved() const { return safe + unsafe; }
};

} // namespace unheap::batch
