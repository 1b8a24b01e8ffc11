#pragma once

#include "Hull.h"
#include "unheap/kernel/separation/Facts.h"

// Facts that no hull can state. A relation starts with all of them, and drops each that a point breaks.
namespace unheap::shape {

/// That two integers differ, that one is a power of 2, or that it is computed from others as `terms` are on this path.
std::vector<ir::Expr> candidatesFrom(const Space &space, const separation::Facts &facts,
                                     const std::vector<ir::Expr> &terms);

/// That the length of an array is 0 or a power of 2, if the program masks integers by a variable, or that it is (at
/// least) the product of two that the program multiplies.
std::vector<ir::Expr> candidatesForLengths(const Space &space);

/// How the element at an index that the context names compares with the context.
std::vector<ir::Expr> candidatesForElement(const Space &space);

/// That an array is sorted, or is a binary heap, up to an index and but for one element. The space's own dimensions are
/// the index and the integers of the later element, and then the integers and the index of the earlier one.
std::vector<ir::Expr> candidatesForPair(const Space &space);

/// Leaves out the implications whose conclusion another one draws from evidently less.
std::vector<ir::Expr> withoutWeaker(const std::vector<ir::Expr> &candidates);

} // namespace unheap::shape
