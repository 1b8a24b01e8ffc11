#pragma once

#include "unheap/ir/Program.h"

#include <map>

namespace unheap::vc {

struct FieldRef {
  ir::RegionId region;
  ir::FieldId field;
  auto operator<=>(const FieldRef &) const = default;
};

/// A variable that a clause is implicitly quantified over: every allocated address of a region, or every index.
struct Prophecy {
  ir::Expr variable;
  ir::RegionId region;
  bool isIndex = false;
};

/// The language of invariants about an object-level program: its variables, the prophecy variables, and for each field
/// an uninterpreted function of the address (and index).
class Logic {
public:
  /// Adds the prophecy variables to the program, which must outlive this.
  explicit Logic(ir::Program &program);

  const ir::Program &program() const { return program_; }

  /// Two for each region, so that a clause can relate two objects.
  Prophecy object(ir::RegionId region, unsigned which) const { return prophecies_[3 * indexOf(region) + which]; }
  Prophecy index(ir::RegionId region) const { return prophecies_[3 * indexOf(region) + 2]; }
  bool isProphecy(ir::VarId id) const {
    return indexOf(id) >= firstProphecy_ && indexOf(id) < program_.variables.size();
  }
  std::vector<Prophecy> propheciesIn(const ir::Expr &formula) const;

  ir::Expr counter(ir::RegionId region) const { return program_.ref(program_.regions[region].counter); }
  ir::Expr isAllocated(ir::RegionId region, const ir::Expr &address) const;
  /// The clause for the present values of its prophecy variables: it holds, or one of them is no allocated address.
  ir::Expr guarded(const ir::Expr &clause) const;

  ir::Expr field(FieldRef ref, const ir::Expr &address, const std::optional<ir::Expr> &index = std::nullopt) const;
  /// The field that an `Apply` node reads. Symbols from `fieldCount` on are free for other uses.
  FieldRef fieldOf(const ir::Expr &application) const { return fields_[application.symbol()]; }
  bool isField(const ir::Expr &expr) const { return expr.op() == ir::Op::Apply && expr.symbol() < fieldCount(); }
  std::uint32_t fieldCount() const { return static_cast<std::uint32_t>(fields_.size()); }
  const std::vector<FieldRef> &fields() const { return fields_; }
  const ir::Field &declaration(FieldRef ref) const { return program_.regions[ref.region].fields[ref.field]; }
  /// The field's own name where no other region has it too, and otherwise `Region_field`.
  const std::string &nameOf(FieldRef ref) const { return fieldNames_[symbolOf(ref)]; }

  std::string toText(const ir::Expr &formula) const;
  std::optional<ir::Expr> variableNamed(std::string_view name) const;
  std::optional<ir::Expr> fieldNamed(const ir::Expr &address, std::string_view name,
                                     const std::optional<ir::Expr> &index) const;

private:
  std::uint32_t symbolOf(FieldRef ref) const {
    return firstSymbol_[ref.region] + static_cast<std::uint32_t>(ref.field);
  }
  void nameFields();

  const ir::Program &program_;
  std::size_t firstProphecy_;
  std::vector<Prophecy> prophecies_;
  std::vector<FieldRef> fields_;
  std::vector<std::string> fieldNames_;
  Table<ir::RegionId, std::uint32_t> firstSymbol_;
  std::map<std::string, ir::VarId, std::less<>> variablesByName_;
};

} // namespace unheap::vc
