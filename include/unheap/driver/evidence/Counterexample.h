#pragma once

#include "unheap/kernel/interp/Interpreter.h"

namespace unheap::evidence {

/// A value that the run took from a nondet call, from a parameter of the entry function, or for an allocation's fate.
struct InputDraw {
  std::string source;    ///< The nondet function or the parameter, as in `ir::Havoc`.
  std::string function;  ///< The user's function that was running; empty before the entry function.
  ir::Location location; ///< Of the `Havoc`.
  ir::Location callEnd;  ///< The closing parenthesis of a nondet call.
  ir::Type type;
  Integer value = 0; ///< The bits of a floating-point value; the block of a pointer, where 0 is null.
};

struct TraceStep {
  enum class Kind { Input, Branch, Call, Allocation, Release, InvalidAccess, Violation, Omission };
  Kind kind = Kind::Input;
  ir::Location location; ///< None for an `Omission`.
  std::string text;
};

/// The variables and blocks at the violation.
struct HeapGraph {
  struct Slot {
    std::string name;
    std::string value;                 ///< For a pointer with a target, its offset if that is not 0.
    std::optional<std::size_t> target; ///< An index into `nodes`.
  };
  struct Node {
    std::string title;
    std::string note; ///< Where it was allocated and freed.
    std::vector<Slot> slots;
    bool isDead = false;
    bool isCulprit = false;
  };
  std::string caption;
  std::vector<Node> nodes; ///< The first holds the variables.
  std::size_t omittedBlocks = 0;
};

/// A violation that the interpreter has reached on the original program.
struct Counterexample {
  interp::Violation violation;
  std::string function; ///< The user's function in which it happens.
  /// An unchecked invalid access on the way. A native run stops there.
  std::optional<interp::Violation> invalidAccess;
  bool restsOnUninitialised = false;
  bool restsOnUnspecified = false;
  bool accessesEmptyBlock = false; ///< The violation is an access to a heap block of 0 bytes.
  interp::Inputs inputs;
  std::vector<InputDraw> draws; ///< One for each of `inputs.values`.
  std::vector<TraceStep> calls; ///< Those that the harness made, with their arguments and results.
  std::vector<TraceStep> trace; ///< Short; the last step is the violation.
  HeapGraph heap;
};

struct Replay {
  std::optional<Counterexample> counterexample;
  std::string rejection; ///< Why there is none.
};

/// Runs a memory-level program on `inputs`. If that is a counterexample, shrinks the inputs and explains the run.
Replay replay(const ir::Program &program, ir::PropertySet properties, const interp::Inputs &inputs);

/// Fewer and smaller inputs that violate the same property at the same place. The effort is limited.
interp::Inputs shrink(const interp::Interpreter &interpreter, ir::PropertySet properties, const interp::Inputs &inputs);

/// The calls and the trace, a step to a line, with the text of the source lines where the files can be read, and then
/// any caveats.
std::string showTrace(const ir::Program &program, const Counterexample &counterexample);

} // namespace unheap::evidence
