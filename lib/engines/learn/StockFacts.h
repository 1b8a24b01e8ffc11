// Clauses that are tried before any is searched for, because so many programs need them.
#pragma once

#include "Kinds.h"
#include "Language.h"
#include "unheap/kernel/vc/System.h"

namespace unheap::learn {

/// Adds the premise and the literals as one fact, if the language has them all.
void offer(std::vector<Cube> &facts, Cube premise, std::initializer_list<std::optional<std::size_t>> literals);

/// Where the object's own pointers lead, without ghosts and arrays.
std::vector<ir::Place> linkTargets(const vc::Logic &logic, ir::RegionId region, const ir::Expr &object);

/// Facts like those of a type system: that an address is allocated, and where its object comes from. They are nearly
/// always inductive, and without them the solver's models are absurd in ways that invite odd guesses. A fact's premise,
/// if it has one, is its first literal.
std::vector<Cube> typingFacts(const System &system, const Kinds &kinds, const Language &language);

/// What makes the links a forest: each leads to a live object, to which no other link and no root leads. One by one
/// these look far-fetched, and only together are they inductive.
std::vector<Cube> forestFacts(const System &system, const Language &language);

/// What most clauses take for granted: that their objects are alive, and differ.
Cube usualPremise(const System &system, const Language &language);

} // namespace unheap::learn
