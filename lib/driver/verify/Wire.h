#pragma once

#include "unheap/driver/verify/Verify.h"

// How values travel between the processes of one verification.

namespace unheap::verify {

/// The first byte of a message.
enum class Tag : char {
  Progress,      ///< A line for people.
  InvalidAccess, ///< From an attempt, which goes on.
  Gap,           ///< The same.
  Advance,       ///< The same.
  Answer,        ///< From an attempt.
  Diagnostics,   ///< From Clang.
  Translated,    ///< The program is parsed, and from now on the portfolio keeps the limits.
  Result,        ///< From a judge, or from the portfolio.
};

inline std::string tagged(Tag tag, std::string_view text = {}) { return static_cast<char>(tag) + std::string(text); }
inline Tag tagOf(const std::string &message) { return static_cast<Tag>(message[0]); }
inline std::string textOf(const std::string &message) { return message.empty() ? message : message.substr(1); }

std::string packAnswer(const engine::Answer &answer);
/// A proof comes back by way of its file format, so that what is checked is exactly what can be saved.
engine::Answer unpackAnswer(std::string_view bytes);
/// The reason, if the answer is `Undecided`. It parses no proof, so the portfolio itself can afford to ask.
std::optional<std::string> undecidedReason(std::string_view bytes);
/// The same bytes as `packAnswer` gives for the proof that the text holds.
std::string packProofText(const std::string &text);

std::string packEvent(const Event &event);
Event unpackEvent(std::string_view bytes);

std::string packResult(const Result &result);
Result unpackResult(std::string_view bytes);

} // namespace unheap::verify
