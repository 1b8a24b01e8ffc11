#pragma once

#include "unheap/ir/Property.h"
#include "unheap/support/Integer.h"

#include <cstdint>
#include <string>

namespace llvm::json {
class OStream;
class Value;
} // namespace llvm::json

namespace unheap::ir {
struct Program;
} // namespace unheap::ir

namespace unheap::verify {

enum class Outcome { Safe, Unsafe, Unknown };

/// `safe`, `unsafe` or `unknown`.
std::string_view nameOf(Outcome outcome);
int exitCodeOf(Outcome outcome);

/// Something that happens at a place in the user's source. Line 0 means that there is no place.
struct Event {
  std::string file;
  std::uint32_t line = 0;
  std::uint32_t column = 0;
  std::string message;
  bool operator==(const Event &) const = default;
};

/// `file:line:column: message`, or the message alone when it has no place.
std::string eventText(const Event &event);

std::vector<Event> warningsOf(const ir::Program &program);

struct Violation {
  ir::Property property = ir::Property::UnreachCall;
  Event event;
  std::vector<Integer> inputs;
  std::vector<Event> steps; ///< The run, in short. The last step is the violation.
  bool operator==(const Violation &) const = default;
};

/// What became of one attempt.
struct Trial {
  std::string engine;
  std::string description;
  double seconds = 0; ///< For which it was allowed to run.
  std::string result; ///< As in "ran out of time (bound 12)".
  bool operator==(const Trial &) const = default;
};

/// The result of a verification. It means something without the program.
struct Verdict {
  Outcome outcome = Outcome::Unknown;
  std::optional<std::string> engine; ///< The one that decided.
  std::optional<std::string> encoding;
  double seconds = 0;
  ir::PropertySet properties;
  std::vector<std::string> assumptions;
  /// The proof has passed the checker, or the inputs have been replayed.
  bool checked = false;

  std::optional<Violation> violation; ///< For unsafe.
  std::string trace;                  ///< For unsafe: the run as text, with its source lines.
  std::string evidence;               ///< For safe: the kind of proof, in a few words.
  std::string invariants;             ///< For safe, when they were asked for.
  std::string reason;                 ///< For unknown. It starts with "timeout" or "out of memory" at those limits.
  /// An invalid access that the properties do not cover. It rules out "safe".
  std::optional<Event> invalidAccess;

  /// Why the verdict may mean less than it seems to, such as assertions that were compiled away.
  std::vector<Event> warnings;
  std::vector<std::string> notes; ///< Caveats, and what the user can do.
  std::vector<Trial> tried;
  bool operator==(const Verdict &) const = default;
};

inline constexpr int verdictFormatVersion = 1;

/// One object on one line, without a newline.
std::string toJson(const Verdict &verdict);
/// The object's members, for a caller that adds its own.
void writeMembers(llvm::json::OStream &out, const Verdict &verdict);

/// Both ignore members that they do not know, and throw a usage `Error` that names `place` for anything but a verdict.
Verdict verdictFromJson(const llvm::json::Value &value, const std::string &place);
Verdict parseVerdict(std::string_view text, const std::string &place);

/// The verdict for people. Its first line is `SAFE`, `UNSAFE` or `UNKNOWN`, a colon, and a summary.
std::string toText(const Verdict &verdict);

} // namespace unheap::verify
