#pragma once

#include "unheap/ir/Program.h"

#include <llvm/ADT/DenseMap.h>

#include <map>
#include <tuple>

namespace unheap::encode {

/// The variables, and the fields of objects, that have one value in all the runs that reach a point.
class Constants {
public:
  /// Knows nothing.
  explicit Constants(const ir::Program &program) : program_(&program) {}
  static Constants atStartOf(const ir::Program &program);

  /// The constant, if the expression has one value here.
  std::optional<ir::Expr> valueOf(const ir::Expr &expr) const;
  std::optional<ir::Expr> valueOf(ir::VarId variable) const;

  /// Moves past a statement that is neither a branch, a loop nor a jump.
  void step(const ir::Stmt &statement);
  /// Keeps only what holds after the statement, wherever and however often it runs.
  void forgetChangesBy(const ir::Stmt &statement);
  /// Keeps only what also holds on another path.
  void join(const Constants &other);

private:
  /// A field of the object at a valid address. The elements of arrays are not followed.
  using Cell = std::tuple<ir::RegionId, ir::FieldId, Integer>;

  void set(ir::VarId variable, const std::optional<ir::Expr> &value);
  std::optional<Integer> addressOf(const ir::Place &place) const;
  void create(const ir::New &creation);
  void read(const ir::Read &read);
  void write(const ir::Write &write);
  void store(ir::RegionId region, Integer address, const std::vector<ir::FieldValue> &values);
  void forgetFields(const ir::Write &write);

  const ir::Program *program_;
  llvm::DenseMap<std::size_t, ir::Expr> variables_;
  std::map<Cell, ir::Expr> cells_;
};

} // namespace unheap::encode
