#pragma once

#include "unheap/kernel/proof/ShapeProof.h"
#include "unheap/kernel/separation/State.h"

namespace unheap::separation {

/// What a proof calls the parts of a program. Where a name repeats, the later ones have `#2`, `#3` and so on.
struct Names {
  explicit Names(const Routines &routines);

  Table<ir::FunctionId, std::string> functions;
  Table<ir::ShapeId, std::string> types;
  Table<ir::VarId, std::string> variables; ///< Unique among those of a function, or among the globals.
  Table<ir::FunctionId, std::vector<Position>> loops, calls;
};

inline constexpr std::array<std::string_view, 3> storageNames{"heap", "stack", "static"};
/// For `EmptyHint`, `HoleHint` and `FoldedHint`.
inline constexpr std::array<std::string_view, 3> hintNames{"null", "end", "folded"};

/// Throws a usage `Error` unless the proof is well formed, and names only what the program has.
void readInvariants(const proof::ShapeProof &proof, Executor &executor, Invariants &invariants);

} // namespace unheap::separation
