#pragma once

#include "unheap/ir/Stmt.h"

#include <map>

namespace unheap::frontend {

/// The name of the file that `FrontendOptions::driver` is the text of.
inline constexpr std::string_view driverFileName = "<driver>";

/// How the message of an assertion starts that stands for a `requires` clause.
inline constexpr std::string_view preconditionFailure = "the precondition of ";

/// A clause of an annotation, which may help to find a proof. No verdict rests on it.
struct Hint {
  enum class Kind { LoopInvariant, Precondition, Postcondition };
  Kind kind;
  std::string text;
  std::string formula; ///< The text, with numbers for its macros and enumerators.
  ir::Location location;
  ir::Location subject; ///< Of the loop, or of the function's definition.
};

/// An assertion or a call of an error function, whether or not it was translated.
struct AssertionSite {
  ir::Location location;
  bool isErrorCall = false; ///< To come there is to fail, as at `reach_error()` or `assert(0)`.
};

/// What the source says that has no bearing on the meaning of its program.
struct Remarks {
  std::vector<Hint> hints;
  std::vector<AssertionSite> assertions;
  /// The lines on which each function's statements start, whether or not it was translated.
  std::map<ir::Location, std::vector<std::uint32_t>> lines;
  std::vector<ir::Location> aborts; ///< The calls of `abort`, which the IR does not tell from those of `exit`.
};

} // namespace unheap::frontend
