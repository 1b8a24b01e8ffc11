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

enum class Outcome { Safe, Unsafe, Unknown, Bounded };

/// `safe`, `unsafe`, `unknown` or `bounded`.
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
  std::vector<Event> calls; ///< Those that the harness made.
  bool operator==(const Violation &) const = default;
};

/// An assertion, or the memory accesses of one function.
struct Check {
  ir::Property property = ir::Property::UnreachCall;
  Event place; ///< Its message says what is checked.
  /// No run fails it before failing another.
  bool isProved = false;
  /// Whether some run comes to it. Nothing when that is not known.
  std::optional<bool> isReached;
  /// To come to it is to fail it.
  bool isErrorCall = false;
  bool operator==(const Check &) const = default;
};

/// A function of the header of `--api`.
struct ApiFunction {
  std::string name;
  Event place; ///< Its message is the function's role, or the reason why it is left out.
  bool operator==(const ApiFunction &) const = default;
};

struct ApiCoverage {
  std::vector<ApiFunction> covered, leftOut;
  bool operator==(const ApiCoverage &) const = default;
};

struct FalseHint {
  Event place;
  std::vector<Integer> inputs; ///< Of a run that breaks it.
  bool operator==(const FalseHint &) const = default;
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

  std::optional<unsigned> bound; ///< That of `--bound`.
  std::vector<Check> checks;     ///< Unless it is unsafe.
  std::vector<Event> unreached;  ///< With a bound: the lines that no run came to.
  std::optional<Event> stuck;    ///< For unknown: the loop or function that no engine got past.
  std::optional<ApiCoverage> api;
  std::optional<Event> suggestion; ///< For unsafe: a precondition that would rule the run out, at its prototype.
  std::vector<FalseHint> falseHints;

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

/// The verdict for people. Its first line is `SAFE`, `UNSAFE`, `UNKNOWN` or `BOUNDED`, a colon, and a summary.
std::string toText(const Verdict &verdict);

} // namespace unheap::verify
