// Matching the pointers that do not own their block.
#include "Matcher.h"

#include "unheap/kernel/separation/Sharing.h"

namespace unheap::separation {

using ir::constant;

void Matcher::matchLoans(llvm::ArrayRef<Loan> loans, const Bindings &bindings) {
  for (const Loan &loan : loans)
    if (std::optional<Value> pointer = evaluate(Value::at(loan.address), bindings);
        !pointer || !mayBeLent(original_, *pointer, loan.type))
      mismatch();
}

void Matcher::count(const Case &form, const Bindings &bindings) {
  for (Address address : form.counted) {
    Value pointer = bindings.addresses[indexOf(address)].value();
    const Block *block = pointer.kind == Value::Pointer ? original_.blockAt(pointer.address()) : nullptr;
    if (block == nullptr || !block->isLive || block->storage != ir::Storage::Heap || !pointer.term.isConstant(0))
      mismatch();
    ++newReferences_[pointer.address()];
  }
}

/// A block that counted pointers lead to is listed with their number, or goes into the pool.
void Matcher::matchCounts() {
  const Configuration &shape = state_.shape;
  if (original_.areLoansOver && !shape.areLoansOver)
    mismatch();
  if (shape.pool)
    hints_ = way_.parts.back();
  if (original_.pool && !original_.pool->refinement->own.empty()) {
    if (!shape.pool || shape.pool->predicate != original_.pool->predicate)
      mismatch();
    Expr references = path_.facts.fresh({.low = 1});
    members_.back().push_back({.index = references, .folded = original_.pool->refinement, .foldedIndex = references});
  }
  for (const Block &block : original_.blocks) {
    Expr references = block.references + constant(newReferences_.lookup(block.address));
    auto listed = llvm::find_if(shape.blocks, [&](const Block &declared) {
      return evaluate(Value::at(declared.address), bindings_)->isAt(block.address);
    });
    if (listed != shape.blocks.end()) {
      bind(listed->references, references, bindings_);
    } else if (!path_.facts.entails(equal(references, constant(0)))) {
      if (!shape.pool || !path_.facts.entails(less(constant(0), references)))
        mismatch();
      Arguments arguments(shape.pool->arguments.size());
      std::int32_t hint = nextHint();
      if (hint < 0)
        mismatch();
      matchFrom(Value::at(block.address), hint, shape.pool->predicate, arguments, members_.back(),
                {.index = references});
    }
  }
}

} // namespace unheap::separation
