#pragma once

#include "unheap/ir/Cfg.h"
#include "unheap/kernel/separation/Facts.h"

#include <map>

// Symbolic heaps, and the inductive predicates that a proof declares. docs/shape.md gives their meaning.
namespace unheap::separation {

/// Stands for a pointer. Where the heap has a block of that address, it is the start of the block.
enum class Address : std::uint32_t {};
/// The static blocks have the addresses from here on, which mean the same everywhere.
inline constexpr std::uint32_t firstStatic = 1U << 30U;
inline bool isStatic(Address address) { return indexOf(address) >= firstStatic; }

enum class PredicateId : std::uint32_t {};
enum class CaseId : std::uint32_t {};

struct Value {
  enum Kind : std::uint8_t {
    Any,      ///< Only in what a proof declares.
    Integer,  ///< Also 0 or 1 for a condition.
    Number,   ///< A pointer that holds an integer. Null holds 0.
    Function, ///< `base` is the negated block.
    Pointer,  ///< `base` is an address, and `term` counts bytes from it.
  };
  Kind kind = Any;
  std::uint32_t base = 0;
  Expr term = ir::constant(0);

  static Value integer(Expr term) { return {Integer, 0, std::move(term)}; }
  static Value null() { return {Number}; }
  static Value at(Address address, Expr offset = ir::constant(0)) {
    return {Pointer, static_cast<std::uint32_t>(address), std::move(offset)};
  }

  Address address() const { return static_cast<Address>(base); }
  bool isNull() const { return kind == Number && term.isConstant(0); }
  bool isAt(Address other) const { return kind == Pointer && address() == other; }
  Value moved(const Expr &bytes) const { return {kind, base, plus(term, bytes)}; }
  bool operator==(const Value &) const = default;
};

inline Value zeroOf(ir::Type type) { return type.isPointer() ? Value::null() : Value::integer(ir::constant(0)); }

/// A place in a case that holds more nodes: one of its children or, counting on from those, one of its arrays.
struct Slot {
  CaseId holder;
  std::uint32_t number;
  auto operator<=>(const Slot &) const = default;
};

inline constexpr std::uint32_t pairSlot = UINT32_MAX;

/// Says which cases the nodes of one structure have, and what holds of their integers.
struct Refinement {
  /// No node has a case that is not listed.
  using Nodes = std::map<CaseId, Expr>;
  /// Of the structure's own nodes.
  Nodes own;
  /// Of all the nodes in a slot, at any depth of nesting, together with the node that has the slot.
  std::map<Slot, Nodes> inner;
  /// Whether `inner` also covers the slots by which a structure goes on, and so relates nodes to their ancestors.
  bool isOrdered = false;
  /// Above 0 for an array whose `inner` relates, in `pairSlot`, each element to each later one of the same case. The
  /// earlier one is the holder, with its index as a last symbol. The pieces that come from one array share the number.
  std::uint32_t family = 0;

  /// What holds of two elements, if the first has the lower index.
  Expr relate(CaseId id, std::vector<Expr> first, const Expr &firstIndex, llvm::ArrayRef<Expr> second,
              const Expr &secondIndex) const;
};

/// In the formulas of a `Refinement`, these stand beside the symbols of the state.
inline constexpr std::uint32_t firstNodeSymbol = 1U << 30U, firstHolderSymbol = firstNodeSymbol + (1U << 20U),
                               indexSymbol = firstNodeSymbol - 1;

/// A predicate as it is used. In a case it has no refinement, since that comes from the enclosing structure.
struct Instance {
  PredicateId predicate{};
  std::vector<Value> arguments;
  std::shared_ptr<const Refinement> refinement;
};

/// The bytes of a block from `start` to the next piece. Only a cell cannot be empty.
struct Piece {
  enum Kind : std::uint8_t { Unknown, Cell, Filled, Elements };
  Kind kind = Unknown;
  Expr start;
  Value value; ///< Of a cell, of each byte that is filled, or the index of the first element.
  ir::Type type;
  Instance elements;
  std::uint32_t age = 0; ///< Higher for a later store. It only guides an engine, as does `Block::label`.
};

struct Block {
  Address address{};
  ir::Storage storage = ir::Storage::Heap;
  bool isLive = true;
  bool isReadOnly = false;
  std::uint32_t label = 0;
  Expr size;
  std::vector<Piece> pieces; ///< The first starts at 0, and they cover the block.
  std::optional<ir::ShapeId> lentAs;
  Expr references = ir::constant(0); ///< The counted pointers to it.

  const Expr &endOf(std::size_t piece) const { return piece + 1 < pieces.size() ? pieces[piece + 1].start : size; }
};

/// The address is borrowed: see Sharing.h.
struct Loan {
  Address address;
  ir::ShapeId type;
};

/// Where a segment goes on, and what the predicate would be passed there.
struct Hole {
  Value root;
  std::vector<Value> arguments;
};

/// Heap blocks that a predicate describes. A whole structure is empty exactly if its root is null. One with a hole is a
/// *segment*, which is never empty.
struct Structure : Instance {
  Address root{};
  Expr size; ///< Counts its nodes, and not those of structures nested in them.
  std::optional<Hole> hole;
};

/// One form of a predicate's nodes. Address 0 is the node and the next ones are the parameters. Symbol n is the size of
/// child n. In an element, a last symbol that no cell holds is the index at which it was folded.
struct Case {
  PredicateId predicate{};
  std::uint32_t addresses = 1;
  std::uint32_t symbols = 0;
  Block block;
  std::vector<Structure> children;
  std::vector<Loan> loans;
  std::vector<Address> counted;

  /// Whether the structure goes on in this slot. Otherwise the slot holds a nested one.
  bool continuesIn(std::size_t slot) const {
    return slot < children.size() && children[slot].predicate == predicate && !children[slot].hole;
  }
  std::size_t countMentions(Address address) const;
  /// The arrays, in the order of their slots.
  std::vector<const Piece *> arrays() const;
};

struct Predicate {
  std::string name;
  std::uint32_t parameters = 0;
  Integer entry = 0;   ///< Where in a node the root points.
  Integer stride = 0;  ///< Above 0 if the nodes are elements of an array, of that size.
  bool isPool = false; ///< Its nodes are held by counted pointers, whose number stands where an index would.
};

struct Definitions {
  Table<PredicateId, Predicate> predicates;
  Table<CaseId, Case> cases;
  std::vector<ir::ShapeId> lentTypes;

  /// Whether some node of the instance has what its case calls by that address.
  bool mentions(const Instance &instance, Address address) const;
  /// Whether every node passes the parameter on as it is, and does nothing else with it.
  bool onlyPassesOn(const Instance &instance, std::size_t parameter) const;
  /// Where every node passes a pointer into itself for the parameter, at one offset: that offset.
  std::optional<Expr> offsetPassedFor(const Instance &instance, std::size_t parameter) const;
  bool dependsOn(const Instance &instance, std::size_t parameter) const {
    return mentions(instance, static_cast<Address>(parameter + 1)) && !onlyPassesOn(instance, parameter);
  }
};

/// A variable that is not listed may have any value.
using Variables = std::vector<std::pair<ir::VarId, Value>>;

struct Position {
  ir::FunctionId function{};
  ir::NodeId node{};
  std::uint32_t next = 0; ///< The number of the node's statements that have begun.
  auto operator<=>(const Position &) const = default;
};

struct Frame {
  Position position;
  Variables variables;
  std::vector<Value> stackBlocks; ///< Those whose life ends with the frame.
};

/// A set of states of the program. Its blocks and structures are disjoint.
struct Configuration {
  std::vector<Frame> frames; ///< From the start function, or from the entry of the summary. None at its exit.
  Variables globals;
  std::vector<Value> ghosts; ///< In a summary: values from the entry, by which the caller finds its way at the exit.
  Value result;              ///< At the exit.
  std::vector<Block> blocks;
  std::vector<Structure> structures;
  std::vector<Loan> loans;
  bool areLoansOver = false;
  std::optional<Instance> pool; ///< The blocks that only counted pointers lead to.

  Block *blockAt(Address address);
  const Block *blockAt(Address address) const { return const_cast<Configuration *>(this)->blockAt(address); }
  const Structure *structureAt(Address root) const;
  std::vector<Position> positions() const;
  bool isAtEntry() const { return !frames.empty() && frames.back().position.node == ir::Cfg::entry && !isAfterCall(); }
  /// Of a path that has just arrived.
  bool isAfterCall() const { return !frames.empty() && frames.back().position.next > 0; }
};

/// Visits the values of cells and the arguments of instances, and in a configuration also those of variables.
void forEachValue(Block &block, llvm::function_ref<void(Value &)> visit);
void forEachValue(Structure &structure, llvm::function_ref<void(Value &)> visit);
void forEachValue(Configuration &configuration, llvm::function_ref<void(Value &)> visit);

/// Instantiates a formula of a refinement. Without `node`, `index` or `state`, their symbols stay.
Expr instantiate(const Expr &formula, std::optional<llvm::ArrayRef<Expr>> node, llvm::ArrayRef<Expr> holder = {},
                 const std::optional<Expr> &index = std::nullopt, llvm::ArrayRef<Expr> state = {});

} // namespace unheap::separation
