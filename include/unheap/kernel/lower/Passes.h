#pragma once

#include "unheap/kernel/lower/Lower.h"

// The steps of `lowerToObjects`, in order, as far as they keep a program at the memory level, with its outcomes.
namespace unheap::lower {

/// The most statements that a program may have once its calls are inlined.
inline constexpr std::size_t inliningLimit = 2'000'000;
/// The longest chain of calls, not counting recursion.
inline constexpr std::size_t callDepthLimit = 1'000;
/// For valid-memtrack: the most pairs of a check and a pointer variable that may hold a heap block there.
inline constexpr std::size_t trackingLimit = 20'000'000;

/// Spells out what entering and leaving a function do: locals start at 0, and stack blocks are released. The next two
/// passes need this. With `keepPointers`, they see that pointers hold their blocks until their function returns, and no
/// longer.
void spellOutLifetimes(ir::Program &program);

/// Whether valid-memtrack is checked, of a program that has a heap block to lose.
bool tracksBlocks(const ir::Program &program, ir::PropertySet properties);

std::vector<std::string> recursiveFunctions(const ir::Program &program);
/// Moves the one copy of each named function into the start function, and leaves landmarks for its calls.
void separateProcedures(ir::Program &program, const std::vector<std::string> &names);
/// Once the other calls are inlined, adds the jumps between those landmarks.
void linkProcedures(ir::Program &program);

/// Turns each group of mutually recursive functions into jumps over an explicit stack of frames.
void removeRecursion(ir::Program &program, bool keepPointers);

/// Throws an `Error` past `inliningLimit` or `callDepthLimit`. Recursive calls do not count.
void checkInliningLimits(const ir::Program &program);

/// Leaves one function, without calls or returns. Throws an `Error` past `inliningLimit` or `callDepthLimit`.
void inlineCalls(ir::Program &program, bool keepPointers);

/// Turns each `Copy` and `Fill` into loads and stores, of the types with which the program uses those bytes.
void expandBlockOperations(ir::Program &program);

} // namespace unheap::lower
