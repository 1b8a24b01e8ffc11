#pragma once

#include "unheap/ir/Computation.h"
#include "unheap/ir/Expr.h"
#include "unheap/ir/Property.h"

#include <string>
#include <variant>

namespace unheap::ir {

/// A place in the user's source. Line 0 means that there is none.
struct Location {
  std::uint32_t file = 0; ///< An index into `Program::files`.
  std::uint32_t line = 0;
  std::uint32_t column = 0;
  CallId call{}; ///< Once functions are inlined: the copy of its function.
  auto operator<=>(const Location &) const = default;
};

struct Stmt;
using Block = std::vector<Stmt>;

// ---- Values and checks, at every level ----

/// The value lies in the target's type.
struct Assign {
  VarId target;
  Expr value;
};

/// Why a value is arbitrary.
enum class Origin {
  Input,         ///< A nondet call, or a parameter of the entry function.
  Uninitialised, ///< Read before it was set.
  Unspecified,   ///< A choice that C leaves to the library or the compiler. They usually do what 0 stands for.
  Unmodelled,    ///< Stands for a result that unheap does not compute. No counterexample may depend on it.
  Choice,        ///< Introduced by a pass, such as a prophecy. It needs no determinising.
};

/// Any value of the target's type. An arbitrary pointer is null or points to no object: its block is not positive, and
/// its offset is 0.
struct Havoc {
  VarId target;
  Origin origin = Origin::Choice;
  std::string source; ///< The nondet function, the parameter, the unusual event, or what is not modelled.
  Location callEnd;   ///< The closing parenthesis of a nondet call.
  /// It stands for a pointer cast to a number, which covers every real address unless it becomes a pointer again.
  bool isCastAddress = false;
  /// The value that it really has, wrapped into its type. A prover may still take it to be arbitrary.
  std::optional<Computation> computation;
};

/// Ends the run, harmlessly, unless the condition holds.
struct Assume {
  Expr condition;
};

/// The functions whose calls a property file can forbid.
enum class ErrorFunction { None, ReachError, VerifierError };

/// Violates `property` unless the condition holds. When that property is not checked, a failed `unreach-call` assertion
/// ends the run as `abort` does, and any other is undefined behaviour that the verdict assumes away.
struct Assert {
  Expr condition;
  Property property = Property::UnreachCall;
  std::string message;
  ErrorFunction calls = ErrorFunction::None; ///< On failure, in the source.
};

struct AssumePredicate {
  PredicateId predicate;
  std::vector<Expr> arguments;
};

struct AssertPredicate {
  PredicateId predicate;
  std::vector<Expr> arguments;
};

/// What follows has no known meaning, as after a division by zero or a call of a function without a body. A proof must
/// show that no run comes here, and a run that does is no counterexample.
struct GiveUp {
  std::string reason;
  bool lacksBody = false; ///< It stands for a call of a function that the user could still define.
};

// ---- Control, at every level ----

struct If {
  Expr condition;
  Block whenTrue;
  Block whenFalse;
};

/// Repeats its body until a `Break` or a jump leaves it.
struct Loop {
  Block body;
};
struct Break {};
/// Goes to the start of the innermost loop's body.
struct Continue {};
/// Jumps to any label of the same function.
struct Goto {
  LabelId label;
};
struct Label {
  LabelId label;
};

/// Ends the program. Variables still hold their blocks, and valid-memcleanup is due.
struct Stop {};

/// A point that a proof speaks of. It does nothing, and no pass moves or copies it.
///
/// A function that a proof summarises is a *procedure*: its one copy lies between an `Entry` and an `Exit`. A run goes
/// from a `Call` to the entry, and from the exit to the `Resume` of the same number, where the variables of the
/// procedure's frame get back the values that they had at the call. So that the passes need know little of this, the
/// program has jumps for all those ways, and one from each call straight to where it resumes.
struct Landmark {
  enum Kind { Call, Resume, Entry, Exit, BeforeLoop, Loop, AfterLoop };
  Kind kind;
  CallId procedure{};
  std::uint32_t number = 0;
};

// ---- Functions and bytes, at the memory level only ----

struct Call {
  FunctionId callee;
  std::vector<Expr> arguments;
  std::optional<VarId> result;
};

/// Ends the function's variables, and the stack blocks that it allocated and has not released.
struct Return {
  std::optional<Expr> value;
};

enum class Storage { Heap, Stack, Static };

/// Points `target` at the start of a fresh block. It never fails. The block may get the address of one whose life has
/// ended, or start where another ends, so pointers into different blocks can be equal.
struct Allocate {
  VarId target;
  Expr size;
  Storage storage = Storage::Heap;
  bool zeroed = false;
  std::optional<ShapeId> shape; ///< The C type of the block or of its elements, where the source shows it.
  std::string name;             ///< The variable that lives in the block; empty on the heap.
  bool resizes = false; ///< For `realloc`: it may also get the address of the block that was last measured for it.
  std::optional<Expr> alignment; ///< A power of two that divides its address.
  bool isLiteral = false;        ///< It may be the end of another literal.
  bool holdsInput = false;       ///< Its bytes are not uninitialised, but come from outside the program.
};

/// C's `free`: violates valid-free unless the pointer is null or the start of a live heap block.
struct Free {
  Expr pointer;
};

/// Ends the life of the block that the pointer starts, unchecked. It does nothing for null or for a dead block.
struct Release {
  Expr pointer;
};

/// Makes a static block read-only, once it is initialised: a later write violates valid-deref.
struct Protect {
  Expr pointer;
};

/// Reads a value of the target's type, little-endian. This and the next three violate valid-deref unless all their
/// bytes lie in a live block. Uninitialised bytes are arbitrary, but keep their value from one read to the next.
struct Load {
  VarId target;
  Expr pointer;
};

struct Store {
  Expr pointer;
  Expr value;
  Type type;
};

/// C's `memmove`. A size of 0 touches nothing, as for `Fill`.
struct Copy {
  Expr destination;
  Expr source;
  Expr size;
};

/// C's `memset`, with a byte from 0 to 255.
struct Fill {
  Expr destination;
  Expr byte;
  Expr size;
};

/// The size in bytes of the block that a pointer points into, and 0 for no object.
struct Measure {
  VarId target;
  Expr pointer;
  bool isForRealloc = false; ///< The pointer must then be one that `Free` takes, or it violates valid-free.
};

// ---- Objects, at the object level only ----

struct FieldTarget {
  FieldId field;
  VarId target;
};

struct FieldValue {
  FieldId field;
  Expr value;
};

/// An object, or with `index` one of its elements. An access with an index names only fields that are `perElement`,
/// and one without names only the others. Every integer is an index: bounds are checked by assertions.
struct Place {
  RegionId region;
  Expr address;
  std::optional<Expr> index;
  bool operator==(const Place &) const = default;
};

/// Increments the region's counter and gives `target` its new value, an address. The values are computed first. One for
/// a `perElement` field goes to every element; a field without one is uninitialised.
struct New {
  VarId target;
  RegionId region;
  std::vector<FieldValue> values;
};

/// Sets all targets at once. It checks nothing: at an address that `New` has not returned, the values are arbitrary.
struct Read {
  Place place;
  std::vector<FieldTarget> targets;
};

/// Does nothing at an address that `New` has not returned.
struct Write {
  Place place;
  std::vector<FieldValue> values;
};

struct Root {
  RegionId region;
  Expr address;
  std::string name; ///< The variable that holds the address.
};

/// At the end of a run, a pointer holds its block only from this many bytes before it to just past it. A cursor that
/// has walked an array backwards is still that near.
inline constexpr Integer holdingMargin = 16;

/// Violates valid-memtrack unless every live heap object is reachable, through the address fields of live objects, from
/// a root or from a live object that is not on the heap. A lost object stays lost, so this stands only at the start of
/// each loop and wherever a run can end.
struct AssertTracked {
  std::vector<Root> roots;
};

struct Stmt {
  using Kind = std::variant<Assign, Havoc, Assume, Assert, AssumePredicate, AssertPredicate, GiveUp, If, Loop, Break,
                            Continue, Goto, Label, Stop, Landmark, Call, Return, Allocate, Free, Release, Protect, Load,
                            Store, Copy, Fill, Measure, New, Read, Write, AssertTracked>;

  template <typename T>
    requires(!std::is_same_v<T, Stmt>)
  Stmt(T statement, Location where = {}) : kind(std::in_place_type<T>, std::move(statement)), location(where) {}

  // Out of line, because every file would otherwise compile them for each alternative.
  Stmt(const Stmt &);
  Stmt(Stmt &&) noexcept;
  Stmt &operator=(const Stmt &);
  Stmt &operator=(Stmt &&) noexcept;
  ~Stmt();

  template <typename T> bool is() const { return std::holds_alternative<T>(kind); }
  template <typename T> T *as() { return std::get_if<T>(&kind); }
  template <typename T> const T *as() const { return std::get_if<T>(&kind); }

  Kind kind;
  Location location;
};

} // namespace unheap::ir
