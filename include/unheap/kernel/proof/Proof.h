#pragma once

#include "unheap/kernel/lower/Lower.h"
#include "unheap/rewrite/encode/Encode.h"

namespace unheap::proof {

// Proofs hold names and formulas as text (see Formula.h), so that they mean something without the run that found them.

/// Every run ends, without a violation, before it has passed loop heads and entered recursive calls `bound` times.
struct BoundProof {
  std::uint64_t bound = 0;
};

/// An interpretation of the predicates that makes every Horn clause of the encoded program true.
struct HornProof {
  struct Definition {
    std::string predicate;
    std::vector<std::string> parameters;
    std::string formula;
  };
  lower::LoweringOptions lowering;
  encode::EncodingOptions encoding;
  /// Loops that constants show to end within this many rounds are unrolled in the clauses.
  unsigned unrolling = 0;
  std::vector<Definition> definitions;
};

/// For each loop head of the object-level program, clauses that hold of every allocated object.
struct InvariantProof {
  struct LoopInvariant {
    std::vector<std::string> clauses;
    /// For valid-memtrack: the roots from which every live heap object is reachable here.
    std::vector<std::string> owners;
  };
  lower::LoweringOptions lowering;
  /// Whether the clauses may use the ghost fields `length`, `owner` and `source`.
  bool linkGhosts = false;
  std::vector<LoopInvariant> loops;
  /// For valid-memtrack: the fields, as `region.field`, along which the owners reach the objects.
  std::vector<std::string> owningFields;
};

struct Proof {
  ir::PropertySet properties;
  std::variant<BoundProof, HornProof, InvariantProof> argument;
};

/// The versioned JSON of docs/proofs.md.
std::string serialise(const Proof &proof);
/// Throws a usage `Error` that names `fileName` when the text is no proof.
Proof parseProof(std::string_view text, const std::string &fileName);

/// The invariants in C-like syntax, for `--show-invariants`. `program` is at the memory level.
std::string showInvariants(const ir::Program &program, const Proof &proof);

} // namespace unheap::proof
