#pragma once

#include "unheap/driver/verify/Verdict.h"
#include "unheap/engines/Engine.h"

// Where in the program an unknown answer comes from.
namespace unheap::verify {

/// Something that unheap does not model, and that no amount of time gets past.
struct Gap {
  ir::Location location;
  std::string reason;
  bool lacksBody = false;
};

/// One that the engines' accounts quote, or that a random run meets.
std::optional<Gap> findGap(const engine::Problem &problem, llvm::StringRef accounts);

/// The first place of a statement or a function that the text has as `file:line:column`.
std::optional<ir::Location> placeNamedIn(llvm::StringRef text, const ir::Program &program);

struct Enclosure {
  Event event;
  bool isLoop = false;
  bool takesHints = false;
};

/// The function around a place, or with `wantsLoop` the loop around or before it. Without a place, the first loop.
std::optional<Enclosure> enclosureOf(const ir::Program &program, std::optional<ir::Location> place, bool wantsLoop);

/// Whether it has a loop or recursion.
bool hasRepetition(const ir::Program &program);

} // namespace unheap::verify
