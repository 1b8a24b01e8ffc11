#pragma once

#include "unheap/ir/Program.h"

namespace unheap::test {

/// An operation on the variables 0 and 1, or on the first and a constant, with operands at which it is likely to slip.
struct Operation {
  struct Sample {
    Integer left, right, result;
    /// Whether a translated C program can come to these operands. Any others occur only in proofs.
    bool occursInPrograms;
  };
  std::string name;
  ir::Type type;
  ir::Expr expr; ///< As it was written, with nothing folded.
  std::vector<Sample> samples;
};

/// Every operator at every machine type. The results come from LLVM's integers, and share no code with the IR's.
std::vector<Operation> allOperations(unsigned seed);

/// For operations of one type, a program that draws two operands, a position and a result. It fails unless the
/// operation at that position has that result.
ir::Program programThatChecks(llvm::ArrayRef<Operation> operations, ir::Level level);
std::vector<Integer> inputsFor(std::size_t which, const Operation::Sample &sample, Integer result);

} // namespace unheap::test
