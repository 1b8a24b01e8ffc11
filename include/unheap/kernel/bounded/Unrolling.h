#pragma once

#include "unheap/ir/Program.h"
#include "unheap/kernel/smt/Solver.h"

#include <map>
#include <memory>

namespace unheap::bounded {

/// What one run does where the program leaves it open.
struct Run {
  /// What each `Havoc` and `Load` gives, by its position among those that the run executes. A pointer is its block.
  std::map<std::uint64_t, Integer> values;
  /// Of blocks, by their position among the run's allocations, from 1.
  std::map<std::uint64_t, Integer> addresses;
};

/// All runs of a memory-level program at once, exact to the bit, as far as they keep to a bound. Paths are merged where
/// they join, and what does not depend on an arbitrary value is simply computed.
///
/// The bound limits the rounds of each loop, and the depth of each recursion, that make a decision. Rounds that decide
/// nothing count for less, and for nothing until the first decision.
class Unrolling {
public:
  enum class Fault {
    Violation,
    Gap, ///< A run gives up, or makes an invalid access that no property forbids.
    Any,
  };

  /// Executes the program, which must outlive this. It and every member need a big stack.
  Unrolling(const ir::Program &program, ir::PropertySet properties, std::uint64_t bound);
  ~Unrolling();

  /// A place at which some run may pass the bound.
  const std::optional<ir::Location> &cut() const;
  /// Whether a run within the bound has such a fault. `work` is as for `smt::Solver::limitWork`.
  smt::Result find(Fault fault, unsigned work = 0);
  /// After `Satisfiable`: looks for such a run in which no block has more bytes than this, and if `isUsual`, nothing
  /// unspecified is unusual.
  bool prefer(Integer bytes, bool isUsual, unsigned work);
  /// After `Satisfiable`: what goes wrong first, with its place.
  std::string describeFault();
  Run run();

  /// The size of the formula.
  std::size_t size() const;
  std::vector<ir::Assumption> assumptions() const;

  struct Obligation {
    ir::Expr failure;
    std::string fault;
  };
  /// Formulas over integers of which none may hold together with `premise`. Nothing where floating point is in them.
  std::optional<std::vector<Obligation>> obligations(ir::Expr &premise);

private:
  struct Implementation;
  std::unique_ptr<Implementation> implementation_;
};

} // namespace unheap::bounded
