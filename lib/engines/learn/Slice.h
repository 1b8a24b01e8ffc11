#pragma once

#include "Ghosts.h"

namespace unheap::learn {

/// The variables and fields that some condition of the program depends on. No clause needs the others.
class Slice {
public:
  explicit Slice(const System &system);

  bool contains(ir::VarId id) const { return variables_.contains(id); }
  bool contains(vc::FieldRef field) const { return fields_.contains(field); }

private:
  void extend(const ir::Stmt &statement);
  void add(const ir::Expr &expr);
  void add(const ir::Place &place);

  std::set<ir::VarId> variables_;
  std::set<vc::FieldRef> fields_;
};

} // namespace unheap::learn
