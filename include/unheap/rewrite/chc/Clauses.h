#pragma once

#include "unheap/ir/Program.h"

namespace unheap::chc {

enum class RelationId : std::uint32_t {};

/// One of the program's predicates, or the states in which control reaches a loop head or the end of a large block.
struct Relation {
  struct Parameter {
    std::string name;
    ir::Sort sort;
  };
  std::string name; ///< A unique C identifier that depends on no line number, as is each parameter's.
  std::vector<Parameter> parameters;
  bool isControl = false;
  ir::Location location;
};

struct Atom {
  RelationId relation;
  std::vector<ir::Expr> arguments;
  /// A premise need only hold when its guard does, because it may lie on just some of the paths through a block.
  ir::Expr guard = ir::boolean(true);
};

/// For all values of its variables, the premises and constraints imply the head.
struct Clause {
  /// The first is the control relation at which the block starts, unless that is the start of the program.
  std::vector<Atom> premises;
  std::vector<ir::Expr> constraints;
  std::optional<Atom> head; ///< Nothing for a query, whose head is `false`.
  std::string claim;        ///< What the clause says, for people.
  ir::Location location;
};

/// Horn clauses that have a model exactly when the program is safe. Their expressions are free of machine types, and of
/// `Div`, `Rem`, `Wrap`, `PowerOfTwo` and the bit operations, which are spelt out in integer arithmetic.
struct System {
  struct Variable {
    std::string name;     ///< Of what it holds, and not unique.
    bool isInput = false; ///< Whether it holds a value that the program draws.
  };
  Table<ir::VarId, Variable> variables;
  Table<RelationId, Relation> relations;
  std::vector<Clause> clauses;
};

struct ClauseOptions {
  /// A loop that constants alone show to end within this many rounds is unrolled, and gets no relation.
  unsigned unrolling = 0;
};

/// The large-block clauses of an integer-level program. Each `Assert` and `GiveUp` is a query.
System clausesOf(const ir::Program &program, const ClauseOptions &options = {});

/// The variables of a clause, each once, in the order of their creation.
std::vector<ir::Expr> variablesOf(const Clause &clause);

/// An equivalent system without guards. Each relation that had one gains a last parameter, a condition: where that is
/// true the relation is as before, and where it is false the relation holds.
System withoutGuards(System system);

/// Whether the clause multiplies two variables, or divides by one.
bool isNonlinear(const Clause &clause);

/// A program's clauses, which have no guards, as SMT-LIB in the format of CHC-COMP. `sat` means safe.
std::string toSmtLib(const System &system, const ir::Program &program);
std::string toSmtLib(const ir::Program &program);

} // namespace unheap::chc
