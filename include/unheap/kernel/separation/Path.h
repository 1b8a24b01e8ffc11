#pragma once

#include "unheap/kernel/separation/Heap.h"

namespace unheap::separation {

/// Thrown where a path may do something that cannot be shown to be harmless.
struct Alarm {
  std::string reason; ///< Completes "cannot show that".
  ir::Location location;
};

/// Thrown when a path has been replaced by its cases, of which there may be none.
struct Replaced {};

class Path;

/// What all the paths of one program share.
struct World {
  const ir::Program &program;
  const Definitions &definitions;
  ir::PropertySet properties;
  Prover prover;
  /// The variables that hold the static blocks, by address.
  std::vector<ir::VarId> statics;
  /// The static blocks that never change. No configuration lists them.
  std::map<Address, Block> constants;
  /// Each starts again at the statement at which it was split off.
  std::vector<Path> pending;

  /// A number in a pointer lies in this range when it is in a cell, or in a variable of a state.
  ir::Type numberType() const { return ir::Type::machine(8 * program.pointerBytes(), true); }
  bool mindsLeaks() const {
    return properties.contains(ir::Property::ValidMemtrack) || properties.contains(ir::Property::ValidMemcleanup);
  }
};

/// A configuration with what is known of its integers. Splitting or unfolding it leaves the set of its states as it is,
/// so a statement does all that before it has any effect.
class Path : public Configuration {
public:
  explicit Path(World &shared) : world(&shared), facts(shared.prover) {}

  World *world;
  Facts facts;
  ir::Location location;
  bool maySplit = true; ///< Otherwise, what would split the path is an alarm.
  std::uint32_t stores = 0;
  /// For an engine: the loops that the path has passed, each with the number of splits before that.
  std::vector<std::pair<std::uint32_t, std::uint32_t>> loopsPassed;
  std::uint32_t splits = 0;

  [[noreturn]] void alarm(std::string reason) const { throw Alarm{std::move(reason), location}; }
  void require(const Expr &condition, const char *reason) const;
  /// Goes on with one truth value of the condition, and leaves the other pending.
  bool decide(const Expr &condition);
  /// Assumes the condition. False if no run is left.
  bool constrain(const Expr &condition);

  Address freshAddress() { return static_cast<Address>(addresses_++); }
  Value freshValue(ir::Type type);
  enum class Aspect : std::uint8_t { Number, Block, Offset };
  /// Nothing is known of the result but that it stays the same.
  Expr locate(Address address, Aspect aspect);
  void forgetLocations() { locations_.clear(); }

  /// A block of the path, or a constant.
  const Block *find(Address address) const;
  /// Takes two pointers or integers to be equal, as far as it can express that. False if they cannot be.
  bool equate(Value left, Value right);
  bool equateAll(llvm::ArrayRef<std::pair<Value, Value>> pairs);

  /// Splits the path until the address is no root of a structure that may be empty.
  void settleEmptiness(Address address);
  /// Puts null for the structures that are evidently empty.
  void dropEmptyStructures();
  /// Splits the path until the address is neither the root nor the last node of a structure.
  void materialise(Address address);
  /// Splits the path by the cases of the element that starts at `start`, within that piece of the block.
  [[noreturn]] void unfoldElement(Address block, std::size_t piece, const Expr &start);

private:
  std::uint32_t addresses_ = 0;
  std::vector<std::tuple<Address, Aspect, Expr>> locations_;
};

/// Copies what a proof declares into a path, with fresh addresses and symbols but for those that are given.
class Renaming {
public:
  Renaming(Path &path, std::size_t addresses, std::size_t symbols)
      : addresses(addresses), symbols(symbols), path_(path) {}

  std::vector<std::optional<Value>> addresses;
  std::vector<std::optional<Expr>> symbols;

  /// Assumes a formula over the symbols from `first`, and returns false if it cannot hold. An equation defines its
  /// left side, if that is a symbol with no value yet.
  bool assume(const Expr &formula, std::uint32_t first = 0);
  std::vector<Expr> allSymbols();

  Expr operator()(const Expr &term, std::uint32_t first = 0);
  Value operator()(const Value &value);
  Block operator()(Block block);
  Structure operator()(Structure structure);
  Loan operator()(const Loan &loan);
  Configuration operator()(Configuration configuration);

private:
  void rename(Instance &instance);
  void rename(Variables &variables);
  void assumeRange(const Value &value, ir::Type type);
  Address freeAddress(Address declared);

  Path &path_;
};

} // namespace unheap::separation
