#pragma once

#include <string>

namespace unheap::test {

/// A random C program for `programOf` that is small enough to run to its least fixed point: it allocates at most four
/// objects. It may access them wrongly. It ends with one error on each line for the values that it can compute, so the
/// set of lines that fail tells two programs apart much better than a verdict does.
std::string tinyProgram(unsigned seed);

} // namespace unheap::test
