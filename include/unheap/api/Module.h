#pragma once

#include "unheap/frontend/Pattern.h"

#include <cstdint>
#include <optional>
#include <set>
#include <vector>

// How a header's functions may be called. docs/api.md describes how that is found out.
namespace unheap::api {

using frontend::Pattern;

/// Something that the caller keeps between calls. The driver has a few variables for it, which are null when empty.
struct Handle {
  enum class Kind {
    Owned,   ///< The module allocates it.
    Held,    ///< The caller supplies a struct, which the module fills.
    Cursor,  ///< It points into another handle, until a call changes something.
    Statics, ///< The module's own variables, which one function sets up.
  };
  Kind kind = Kind::Owned;
  std::string type;
  Pattern declarator;
  std::vector<std::string> variables;
  /// The handles that it points into, as an iterator does. They must not change while it lives.
  std::set<std::size_t> owners;
  /// It has no end but to be given back to an owner. That may change meanwhile, but not end.
  bool isLoan = false;
};

/// One variable of a handle.
struct Slot {
  std::size_t handle = 0;
  std::size_t number = 0;
};

/// An arbitrary value for a scalar, or for a member such as `.limits[2]`.
struct Fill {
  std::string path;
  std::string value;
};

struct Argument {
  enum class Kind { Constant, Variable, String, Block, Handle };
  enum class Passing { Itself, Address, Contents, Nothing };
  /// What the call does with a string, a block or a handle.
  enum class Fate {
    Used,
    Taken,       ///< The module has it from now on, or has freed it.
    Stored,      ///< The same, if the call succeeds.
    Borrowed,    ///< The module keeps a pointer to it, and never frees it.
    Created,     ///< The call puts a new handle into the variable.
    Replaced,    ///< The call may put another handle, or null, into the variable.
    Initialised, ///< For a struct of the caller's.
    Finalised,   ///< For such a struct: only an initialisation may follow.
    Filled,      ///< For a variable: the call may put a block into it, which the caller must free.
  };
  Kind kind = Kind::Variable;
  Passing passing = Passing::Itself;
  Fate fate = Fate::Used;
  std::string name; ///< For a constant, its text.
  Pattern declarator;
  std::vector<Fill> fills; ///< Of a variable, or of each element of a block.
  Pattern count;           ///< The elements of a block.
  Slot slot;
  bool mayBeNull = false;

  bool makesHandle() const { return kind == Kind::Handle && (fate == Fate::Created || fate == Fate::Initialised); }
  bool endsHandle() const { return kind == Kind::Handle && (fate == Fate::Taken || fate == Fate::Finalised); }
};

struct Result {
  enum class Fate {
    Ignored,
    Created,  ///< A new handle.
    Copied,   ///< The contents of a new struct of the caller's.
    Replaces, ///< What has become of the handle that was passed.
    Cursor,
    Freed,  ///< A block that the caller now has.
    Read,   ///< A pointer that may dangle.
    Shared, ///< The handle that was passed has one more reference.
  };
  Fate fate = Fate::Ignored;
  Pattern declarator;
  Slot slot;
  /// Whether a call has succeeded, given its result. It is empty if every call does.
  Pattern success;
  bool mayBeNull = false; ///< For `Replaces`: null is an empty structure, and no failure.

  bool fillsSlot() const { return fate != Fate::Ignored && fate != Fate::Freed && fate != Fate::Read; }
  bool makesHandle() const { return fate == Fate::Created || fate == Fate::Copied || fate == Fate::Shared; }
};

struct Prototype {
  std::string name;
  std::string file;
  std::uint32_t line = 0;
  std::uint32_t column = 0;
};

/// A precondition that a function may be missing.
struct Candidate {
  Pattern condition;
  bool isUpperBound = false; ///< On an argument. Of those that fit, the tightest is the likeliest.
};

struct Operation {
  Prototype prototype;
  std::vector<std::string> parameters; ///< As the header names them.
  std::vector<Argument> arguments;
  Result result;
  std::vector<Pattern> conditions;
  bool mutates = false;
  /// It gives back a block that the caller has put into its handle.
  bool drains = false;
  std::vector<Candidate> candidates;
};

struct Omission {
  Prototype prototype;
  std::string reason;
};

struct Module {
  std::string header;
  std::vector<std::string> files; ///< All of the user's that were read.
  std::vector<Handle> handles;
  std::vector<Operation> operations;
  std::vector<Omission> omissions;
  /// Whether some function changes a variable of the module's own.
  bool hasState = false;

  std::string resultName, indexName;  ///< For the driver's own variables.
  std::vector<std::string> callbacks; ///< Their definitions.
  /// Copies of what the conditions, and also the candidates, need of the module's own declarations.
  std::vector<std::string> declarations, candidateDeclarations;
  /// What the header declares, but for what the system's headers do.
  std::set<std::string> ownNames;

  /// The ways of using the module that the driver leaves out.
  std::vector<std::string> assumptions;
  std::vector<std::string> warnings;
};

/// What the operation does to handles, as in "creates Queue *". It is empty if it only uses them.
std::string roleOf(const Module &module, const Operation &operation);

} // namespace unheap::api
