#pragma once

#include "unheap/driver/report/Report.h"

#include <llvm/Support/raw_ostream.h>

namespace unheap::report {

// The parts of the page. Whatever comes from a record passes through `escapeMarkup`.

void writeTotals(llvm::raw_ostream &out, const Comparison &comparison);
void writeCactus(llvm::raw_ostream &out, const Comparison &comparison);
void writeMatrix(llvm::raw_ostream &out, const Comparison &comparison);
void writeTasks(llvm::raw_ostream &out, const Comparison &comparison);

/// Three digits or so, and the unit.
std::string secondsText(double seconds);

} // namespace unheap::report
