#pragma once

#include "unheap/ir/Stmt.h"
#include "unheap/support/Table.h"

#include <map>

namespace unheap::ir {

/// How far a program has been lowered. Each level allows the statements that Stmt.h lists for it.
enum class Level {
  Memory,   ///< From the frontend: functions, pointers, and blocks of bytes.
  Objects,  ///< One function over integers, with a heap of records behind `New`, `Read` and `Write`.
  Integers, ///< One function over integers and predicates, with no heap.
};

enum class Role {
  User,      ///< Declared in the source.
  Temporary, ///< Holds an intermediate value.
  Ghost,     ///< Bookkeeping that a pass added.
};

/// A variable is 0, or null, until it is first set: an uninitialised C variable starts with a `Havoc`.
struct Variable {
  /// At the memory level, the user's own spelling. Below it, a unique C identifier that depends on no line number.
  std::string name;
  Type type;
  Role role = Role::Temporary;
  Location location;
  /// Below the memory level: the region whose addresses it holds. It may also hold a number below 1, for no object.
  std::optional<RegionId> pointsTo;
  /// Once functions are inlined: what a proof calls it, which need not be unique.
  std::string sourceName;
  /// The procedure, if any, of which each activation has its own.
  CallId frame{};
};

/// One copy of a function. The first stands for the start function, and so for what is global.
struct InlinedCall {
  CallId caller{};
  std::string function;
  unsigned number = 1; ///< Among the caller's calls of a function of that name.
  CallId procedure{};  ///< The procedure, if any, that this is or lies in.
};

/// A variable that no function lists is global. Falling off the end of the body returns.
struct Function {
  std::string name;
  std::vector<VarId> parameters;
  std::vector<VarId> locals;
  std::optional<Type> result;
  Block body;
  Location location;
  bool isLibrary = false; ///< A model of the C library: faults in it are reported at the user's call.
};

struct Predicate {
  struct Parameter {
    std::string name;
    Type type;
  };
  std::string name;
  std::vector<Parameter> parameters;
};

/// The layout of a C type. It guides names and the lowering, and has no bearing on a program's meaning.
struct Shape {
  struct Member {
    std::string name; ///< A path such as `link.next`; empty when the type is itself a scalar.
    std::uint64_t offset = 0;
    Type type;
    std::uint64_t count = 1;  ///< More than 1 inside an array; 0 inside a flexible array member.
    std::uint64_t stride = 0; ///< The distance between those elements.
  };
  std::string name;
  std::uint64_t size = 0;
  std::vector<Member> members; ///< The scalars, by offset. Those of a union overlap.
  bool isFrame = false;        ///< No C type, but variables that the lowering saves. Its accesses are always valid.
};

struct Field {
  std::string name; ///< A C identifier, unique in the region.
  Type type;
  std::optional<RegionId> pointsTo;
  bool perElement = false;
  bool isGhost = false;
};

/// The values of a region's `state` field.
enum class ObjectState { Dead = 0, Heap = 1, Variable = 2, ReadOnly = 3 };

/// A part of the heap that no pointer into another part can reach. Its addresses are 1, 2, 3, ... in allocation order.
struct Region {
  std::string name; ///< A unique C identifier, from the user's type where there is one.
  Table<FieldId, Field> fields;
  VarId counter; ///< The last address handed out. Only `New` changes it.
  /// Holds an `ObjectState`. Every region has one when valid-memtrack is checked.
  std::optional<FieldId> state;
  std::string sourceName; ///< The name before it was made unique.
};

/// A nondet function that the source uses and does not define, so that a harness can.
struct InputFunction {
  std::string name;
  std::string resultType; ///< In C that needs no header.
  bool isFloating = false;
};

/// Something that may make a verdict mean less than the user thinks.
struct Warning {
  Location location;
  std::string text;
  bool operator==(const Warning &) const = default;
};

/// Something that a translation takes for granted.
struct Assumption {
  std::string text; ///< For the user, such as "malloc succeeds".
  bool isMemorySafety = false;
  bool operator==(const Assumption &) const = default;
};

std::vector<std::string> textsOf(const std::vector<Assumption> &assumptions);
bool includesMemorySafety(const std::vector<Assumption> &assumptions);

struct Program {
  Level level = Level::Memory;
  DataModel dataModel = DataModel::LP64;
  std::vector<std::string> files;

  Table<VarId, Variable> variables;
  Table<FunctionId, Function> functions;
  Table<PredicateId, Predicate> predicates;
  Table<LabelId, std::string> labels;
  Table<ShapeId, Shape> shapes;
  Table<RegionId, Region> regions;
  Table<CallId, InlinedCall> calls = Table<CallId, InlinedCall>(1);

  /// Takes no parameters. At the memory level it initialises the globals, calls the user's entry function, and stops.
  FunctionId start{};
  /// A condition that the program never sets, and is right under either value. Where it holds, addresses are numbers.
  /// Otherwise the program gives up in such places, and so suits a prover whose blocks have no address.
  std::optional<VarId> exactness;

  std::vector<InputFunction> inputFunctions;
  /// The verifier's other functions, such as `reach_error` or `assume`, that the source calls and does not define.
  std::vector<std::string> undefinedIntrinsics;
  /// Those of a verifier that the program calls, and that no harness can define.
  std::vector<std::string> intrinsicsBeyondC;
  /// What the source defines for the linker, and a harness therefore must not.
  std::vector<std::string> externalNames;
  std::vector<Assumption> assumptions;
  std::vector<Warning> warnings;

  Block &body() { return functions[start].body; }
  const Block &body() const { return functions[start].body; }

  /// The expression that reads a variable.
  Expr ref(VarId id) const { return variable(id, variables[id].type); }
  VarId addVariable(std::string name, Type type, Role role);

  /// Records an assumption, once.
  void addAssumption(std::string text, bool isMemorySafety = false);
  void assumeMemorySafety() { addAssumption("memory safety", true); }

  unsigned pointerBytes() const { return dataModel == DataModel::ILP32 ? 4 : 8; }
  /// The bytes that a `Load` or `Store` of this type touches.
  unsigned bytesOf(Type type) const { return type.isPointer() ? pointerBytes() : (type.bits + 7U) / 8U; }

  /// `file:line:column`, or empty for no location.
  std::string describe(Location location) const;
};

/// Leaves the program that the provers see: `exactness` is false, and what was computed is arbitrary.
void approximate(Program &program);

} // namespace unheap::ir
