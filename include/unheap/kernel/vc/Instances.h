#pragma once

#include "unheap/kernel/vc/System.h"

namespace unheap::vc {

/// The terms at which a step may use a clause, at one of its premises. Any choice is sound, and it keeps the queries
/// free of quantifiers.
class InstanceTerms {
public:
  struct Term {
    ir::Expr expr;
    bool isCentral = false; ///< Likely to matter: a variable, or an address that the step touches.
  };

  InstanceTerms(const System &system, const Step &step, const Visit &premise);

  const std::vector<Term> &termsFor(const Prophecy &prophecy) const {
    return (prophecy.isIndex ? indices_ : addresses_)[prophecy.region];
  }

  /// What the clause says at the premise with `terms` for its `prophecies`, on condition that they are allocated.
  ir::Expr instance(const ir::Expr &clause, std::span<const Prophecy> prophecies,
                    std::span<const ir::Expr> terms) const;

  std::vector<ir::Expr> instances(const ir::Expr &clause, bool centralOnly) const;

private:
  ir::Expr atPremise(const ir::Expr &expr) const { return isAtSource_ ? expr : step_.at(logic_, moment_, expr); }
  void addAddress(ir::RegionId region, const ir::Expr &address, bool isCentral);
  void addIndex(ir::RegionId region, const ir::Expr &index, bool isCentral);
  void addNeighbours();

  const Logic &logic_;
  const Step &step_;
  const Moment &moment_;
  bool isAtSource_;
  Table<ir::RegionId, std::vector<Term>> addresses_;
  Table<ir::RegionId, std::vector<Term>> indices_;
};

} // namespace unheap::vc
