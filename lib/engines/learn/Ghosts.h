#pragma once

#include "unheap/kernel/vc/Ownership.h"

namespace unheap::learn {

/// The ghosts that the learner gives a program, to record history for invariants to speak of.
struct Ghosts {
  /// A proof without clauses: the regions, the loops, the summaries, and the ghosts with their code.
  proof::InvariantProof declarations;
  /// A counter before and after a loop that allocates: they set its objects apart.
  std::vector<ir::VarId> phases;
  /// The number of a loop's rounds, and the value before it of each variable that it changes.
  std::vector<ir::VarId> history;
  /// `site`, in a region with several allocations: the number of the one that made the object.
  Table<ir::RegionId, std::optional<ir::FieldId>> sites;
};

struct GhostOptions {
  /// Adds fields that every store keeps up. They cost the solver more.
  ///  - `length`: 1 more than that of the object's successor when the link was set, so that it counts to the list's
  ///  end.
  ///  - `owner`: the object of another region that was last linked to this one, or to the one before it in its list.
  ///  - `source`: the object from which this one's data were last read.
  bool links = false;
  /// Names the ghosts as version 1 of the proof format did, which left them undeclared.
  bool firstNames = false;
};

Ghosts planGhosts(const vc::Outline &outline, GhostOptions options);

/// A program with the learner's ghosts.
class System : public vc::System {
public:
  System(const vc::Outline &outline, Ghosts ghosts)
      : vc::System(outline, ghosts.declarations), ghosts_(std::move(ghosts)) {}

  const Ghosts &ghosts() const { return ghosts_; }
  std::size_t cutCount() const { return cuts().size(); }
  const std::vector<ir::VarId> &liveAt(std::size_t cut) const { return cuts()[cut].live; }

  /// The addresses of the source's variables that live in memory, each alone in its region.
  std::vector<ir::VarId> addressesOfVariables() const;

  /// The declarations, with these clauses and owners at each cut, and without the ghosts that they do not need.
  proof::InvariantProof proofWith(const std::vector<std::vector<ir::Expr>> &clauses,
                                  const vc::Ownership &ownership) const;

private:
  Ghosts ghosts_;
};

} // namespace unheap::learn
