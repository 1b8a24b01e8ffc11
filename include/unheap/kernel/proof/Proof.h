#pragma once

#include "unheap/kernel/lower/Lower.h"
#include "unheap/kernel/proof/ShapeProof.h"

#include <llvm/Support/JSON.h>

namespace unheap::proof {

// Proofs hold names, formulas and ghost code as text, so that they mean something without the run that found them.
// docs/proofs.md describes them.

using Lines = std::vector<std::string>;

/// Every run ends, without a violation, before it has passed loop heads and entered recursive calls `bound` times.
struct BoundProof {
  std::uint64_t bound = 0;
  bool isFirstVersion = false; ///< It was then checked of the optimised program.
  /// It is the bound of a `bounded::Unrolling`, which merges paths and is exact on bits, floating point and addresses.
  bool isMerged = false;
};

/// Clauses that hold at loops, and on entering and leaving functions. A function is named with the calls that lead to
/// it, as in `main/append#2`.
struct InvariantProof {
  /// Names the region of one allocation: the `number`-th of this type in the function.
  struct Region {
    std::string name;
    std::string type;
    std::string function;
    unsigned number = 1;
  };
  /// A variable, or with a name such as `node::length` a field. It starts as 0.
  struct Ghost {
    std::string name;
    std::string pointsTo;
  };
  /// Ghost code for an event such as `store node::next`: for each, or for the `number`-th in a function.
  struct Hook {
    std::string event;
    std::string function;
    unsigned number = 0;
    Lines code;
  };
  struct Summary {
    std::string function;
    Lines precondition;
    Lines postcondition;
  };
  struct Loop {
    std::string function;
    unsigned number = 1;
    std::string digest; ///< Of its text, by which it is found when its number has changed.
    Lines clauses;
    Lines owners; ///< For valid-memtrack: the roots from which every live heap object is reachable here.
    Lines before, eachRound, after;
  };

  bool assumeNonNull = false;
  bool assumeNoOverflow = false;
  std::vector<Region> regions;
  std::vector<Ghost> ghosts;
  std::vector<Hook> hooks;
  std::vector<Summary> summaries;
  std::vector<Loop> loops;
  Lines owningFields; ///< For valid-memtrack: the fields along which the owners reach the objects.
};

/// One that the kernel does not check: a solution of Horn clauses, or invariants in the terms of version 1.
struct ForeignProof {
  enum Kind { Horn, FirstInvariants };
  Kind kind;
  llvm::json::Object members;
};

struct Proof {
  ir::PropertySet properties;
  std::variant<BoundProof, InvariantProof, ShapeProof, ForeignProof> argument;
};

/// The versioned JSON of docs/proofs.md.
std::string serialise(const Proof &proof);
/// Throws a usage `Error` that names `fileName` when the text is no proof.
Proof parseProof(std::string_view text, const std::string &fileName);

} // namespace unheap::proof
