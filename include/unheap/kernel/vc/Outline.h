#pragma once

#include "unheap/ir/Cfg.h"
#include "unheap/kernel/lower/Lower.h"

#include <llvm/ADT/StringMap.h>

namespace unheap::vc {

enum class PointId : std::uint32_t {};

/// A loop, or the entry or the exit of a procedure. Its landmarks have its identifier for their number.
struct Point {
  ir::Landmark::Kind kind;
  ir::Location location;
  std::string function; ///< With the calls that lead to it.
  unsigned number = 0;  ///< Of a loop, among those of this copy of the function.
  std::string digest;
  /// The variables that may still be read here.
  std::vector<ir::VarId> live;
};

/// The names that the variables have at one point.
class Scope {
public:
  /// A name that is taken gets primes. A variable is printed by the first name that it gets.
  void bind(std::string name, const ir::Expr &value);
  std::optional<ir::Expr> find(std::string_view name) const;
  /// Empty for a variable that is out of scope.
  std::string nameOf(ir::VarId id) const;

private:
  llvm::StringMap<ir::Expr> values_;
  std::map<ir::VarId, std::string> names_;
};

/// A lowered program, with the places and the names that a proof may refer to.
///
/// A `Call` landmark stands for the whole call, and control goes on after it. Each procedure ends at its exit, and is
/// entered only by a branch that no run takes.
struct Outline {
  Outline(const ir::Program &memoryLevel, const lower::LoweringOptions &options,
          lower::Lowering lowering = lower::lowerToObjects);

  /// As in `main/append#2`.
  std::string pathOf(ir::CallId call) const;
  /// As in `loop 2 of main`.
  std::string describe(PointId point) const;
  ir::CallId procedureAt(PointId point) const { return program.calls[points[point].location.call].procedure; }
  Scope scopeAt(PointId point) const;

  /// For each point, the variables that may be read later in `body`, which is like the program's.
  Table<PointId, std::vector<ir::VarId>> liveIn(ir::Block body) const;

  ir::Program program;
  Table<PointId, Point> points;
  struct Procedure {
    PointId entry;
    PointId exit;
  };
  std::map<ir::CallId, Procedure> procedures;
  /// The regions that never have a second object, as that of a variable in memory. It only guides guesses.
  Table<ir::RegionId, bool> isLone;
  /// The variables and the fields from here on are a proof's.
  ir::VarId firstGhost{};
  Table<ir::RegionId, ir::FieldId> firstGhostField;
};

/// Nothing for a call, and before and after a loop.
std::optional<PointId> pointOf(const ir::Landmark &landmark);
/// The point whose landmark starts the node.
std::optional<PointId> pointAt(const ir::CfgNode &node);

} // namespace unheap::vc
