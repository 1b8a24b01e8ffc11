// Small questions about objects and addresses that several passes ask.
#pragma once

#include "unheap/ir/Walk.h"
#include "unheap/rewrite/encode/Code.h"

#include <llvm/ADT/DenseSet.h>

namespace unheap::encode {

using StatementSet = llvm::DenseSet<const ir::Stmt *>;

/// The fields of a whole element, or of the rest of a whole object.
std::vector<ir::FieldId> fieldsOf(const ir::Region &region, bool perElement);

/// The place of a `Read` or `Write`; null for any other statement.
const ir::Place *placeOf(const ir::Stmt &statement);

ir::Expr zeroOf(ir::Type type);

/// Whether the address is a variable that holds only addresses already handed out, and numbers below 1.
bool staysBelowCounter(const ir::Program &program, const ir::Expr &address);

/// `0 < p && p <= cnt_alloc`, without the half that holds anyway.
ir::Expr validity(const ir::Program &program, const ir::Place &place);

/// Gives `target` any value that an uninitialised `field` can have. Such an address belongs to no object.
void appendUninitialised(Code &code, ir::VarId target, const ir::Field &field, const ir::Program &program);

} // namespace unheap::encode
