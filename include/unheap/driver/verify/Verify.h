#pragma once

#include "unheap/driver/verify/Schedule.h"
#include "unheap/driver/verify/Verdict.h"
#include "unheap/engines/Engine.h"
#include "unheap/rewrite/encode/Encode.h"
#include "unheap/task/Subject.h"

namespace unheap::evidence {
struct Counterexample;
} // namespace unheap::evidence

namespace unheap::verify {

/// A choice of `--engine`. Lineup.cpp lists them all.
struct Engine {
  std::string_view name;
  bool operator==(const Engine &) const = default;
};
inline constexpr Engine autoEngine{"auto"}, searchEngine{"search"}, hornEngine{"horn"};

/// `autoEngine` comes first.
std::vector<Engine> allEngines();
/// Whether `autoEngine` runs it, or is it.
bool isAutomatic(Engine engine);
bool takesEncoding(Engine engine);

/// An attempt, and its place in the schedule.
struct Entrant {
  engine::Attempt attempt;
  Share share;
};

struct VerifyOptions {
  Engine engine = autoEngine;
  /// For Horn clauses and outside verifiers, which otherwise choose for themselves.
  std::optional<encode::EncodingOptions> encoding;
  /// By the clock on the wall, parsing included. 0 means no limit.
  double timeoutSeconds = 60;
  /// For all processes together. 0 means most of what the machine has free.
  std::uint64_t memoryLimitBytes = 0;
  /// How many attempts run at once. 0 means one for each available core.
  unsigned jobs = 0;
  bool showInvariants = false;
  bool withholdFailingRuns = false;
  /// The text of a proof from an earlier run. If it still holds it decides, and the verdict's engine is `saved`.
  std::optional<std::string> savedProof;
  /// The same, for a proof that only serves as hints. `savedProof` does too.
  std::optional<std::string> hintingProof;
  /// Checks only the runs with at most this many rounds of each loop, and this many nested calls of each function.
  std::optional<unsigned> bound;
  /// A proof that no run comes to, in whole or in part, gives "unknown".
  bool requireReached = false;
};

/// A file that shows a bug, such as a harness.
struct Exhibit {
  std::string path; ///< Empty when it could not be made; a warning then says why.
  std::string text;
  std::vector<std::string> warnings;
  bool isLinked = false; ///< It is C that goes with the program's files, and so gets the driver of `--api`.
};

/// It runs in a child process, where the program is.
using Exhibitor = std::function<Exhibit(const ir::Program &, const evidence::Counterexample &)>;
using ProofExhibitor = std::function<Exhibit(const ir::Program &, const proof::Proof &)>;

struct Hooks {
  /// Receives Clang's diagnostics.
  std::function<void(const std::string &)> diagnostics;
  bool colourDiagnostics = false;
  /// Receives, a few times a second, a line on what is being tried, with ` | ` between attempts.
  std::function<void(const std::string &)> progress;
  std::vector<Exhibitor> exhibitors;
  std::vector<ProofExhibitor> proofExhibitors;
};

struct Result {
  Verdict verdict;
  std::optional<std::string> proof;               ///< For a checked "safe": the text of the proof's file.
  std::vector<Exhibit> exhibits;                  ///< One from each exhibitor of the kind that fits the verdict.
  std::optional<std::string> savedProofRejection; ///< The condition that `savedProof` fails.
  std::vector<std::string> sources;               ///< The files that the program came from, with its headers.
};

/// The attempts of the chosen engine, in the order in which they start. Throws an `Error` when an outside verifier is
/// not installed.
std::vector<Entrant> portfolioFor(ir::PropertySet properties, const VerifyOptions &options);

/// Translates the subject and runs the portfolio on it, all in child processes, within the limits. Throws an `Error`
/// when there is no verdict, as for C that does not compile. With an empty portfolio, it only checks `savedProof`.
Result verify(const task::Subject &subject, const VerifyOptions &options, const Hooks &hooks = {});
Result verify(const task::Subject &subject, const std::vector<Entrant> &portfolio, const VerifyOptions &options,
              const Hooks &hooks = {});

} // namespace unheap::verify
