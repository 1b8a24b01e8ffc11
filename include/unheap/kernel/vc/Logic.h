#pragma once

#include "unheap/kernel/proof/Formula.h"
#include "unheap/kernel/step/Heap.h"
#include "unheap/kernel/vc/Outline.h"

namespace unheap::vc {

using step::FieldRef;

/// A variable that a clause is quantified over: every allocated address of a region, or every index.
struct Prophecy {
  ir::Expr variable;
  ir::RegionId region;
  bool isIndex = false;
};

/// The language of invariants about an object-level program: its variables and fields, and the prophecy variables.
class Logic : public step::Fields {
public:
  /// Adds the prophecy variables to the program, which must outlive this.
  explicit Logic(ir::Program &program);

  /// Two for each region, so that a clause can relate two objects.
  Prophecy object(ir::RegionId region, unsigned which) const { return prophecies_[3 * indexOf(region) + which]; }
  Prophecy index(ir::RegionId region) const { return prophecies_[3 * indexOf(region) + 2]; }
  bool isProphecy(ir::VarId id) const { return indexOf(id) - firstProphecy_ < prophecies_.size(); }
  std::vector<Prophecy> propheciesIn(const ir::Expr &formula) const;
  /// The clause for the present values of its prophecy variables: it holds, or one of them is no allocated address.
  ir::Expr guarded(const ir::Expr &clause) const;

  /// As in `node::next`.
  std::string nameOf(FieldRef ref) const { return program().regions[ref.region].name + "::" + declaration(ref).name; }
  proof::Vocabulary vocabularyOf(const Scope &scope) const;
  std::string toText(const ir::Expr &term, const Scope &scope) const;

  /// A clause starts with its quantifiers, if it has any, as in `forall node g, node[] k: g->data[k] > 0`.
  std::string clauseText(const ir::Expr &clause, Scope scope) const;
  /// Throws a usage `Error` for bad syntax, sorts or names.
  ir::Expr parseClause(llvm::StringRef text, const Scope &scope) const;

private:
  std::optional<ir::RegionId> regionOf(const ir::Expr &address) const;

  std::size_t firstProphecy_;
  std::vector<Prophecy> prophecies_;
};

/// Throws a usage `Error` if there is none.
ir::RegionId regionNamed(const ir::Program &program, llvm::StringRef name);

} // namespace unheap::vc
