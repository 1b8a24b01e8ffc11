#include "unheap/kernel/bounded/Unrolling.h"

#include "Executor.h"
#include "Integers.h"

namespace unheap::bounded {

struct Unrolling::Implementation : Formula {
  explicit Implementation(const ir::Program &unrolled) : Formula(8 * unrolled.pointerBytes()), program(unrolled) {}

  std::string describe(const Failure &failure) const {
    return (failure.location.line != 0 ? program.describe(failure.location) + ": " : "") + failure.message;
  }

  /// What an interpreter draws for an arbitrary pointer: null, a function, or a block of its own for each number.
  Integer blockFor(Integer number) {
    constexpr Integer firstWildBlock = -powerOfTwo(30);
    if (number == 0)
      return 0;
    for (const auto &[block, address] : blocks.addresses())
      if (block < 0 && solver.model().valueOf(address) == number)
        return block;
    return firstWildBlock - wildPointers.try_emplace(number, wildPointers.size()).first->second;
  }

  const ir::Program &program;
  Term goal;
  std::map<Integer, Integer> wildPointers;
};

Unrolling::Unrolling(const ir::Program &program, ir::PropertySet properties, std::uint64_t bound)
    : implementation_(std::make_unique<Implementation>(program)) {
  Executor(program, properties, bound, *implementation_).run();
}

Unrolling::~Unrolling() = default;

const std::optional<ir::Location> &Unrolling::cut() const { return implementation_->cut; }
std::size_t Unrolling::size() const { return implementation_->terms.size(); }

smt::Result Unrolling::find(Fault fault, unsigned work) {
  Implementation &formula = *implementation_;
  formula.goal = fault == Fault::Gap ? 0 : formula.violated;
  for (const Failure &failure : formula.failures)
    if (fault != Fault::Violation && !failure.isViolation)
      formula.goal = formula.terms.either(formula.goal, failure.condition);
  return formula.solver.check(formula.goal, work);
}

bool Unrolling::prefer(Integer bytes, bool isUsual, unsigned work) {
  Implementation &formula = *implementation_;
  Term isPreferred = isUsual ? formula.isUsual : 1;
  for (const Event &event : formula.events) {
    for (std::uint64_t back = 0; event.kind == Event::Allocations && back < event.count; ++back) {
      const Term size = formula.blocks[static_cast<BlockId>(event.value.block.value() - back)].size;
      if (!size.isKnown())
        isPreferred =
            formula.terms.both(isPreferred, formula.terms.implies(event.guard, formula.terms.atMost(size, bytes)));
    }
  }
  return formula.solver.model().holds(isPreferred) ||
         formula.solver.check(formula.terms.both(formula.goal, isPreferred), work) == smt::Result::Satisfiable;
}

std::string Unrolling::describeFault() {
  for (const Failure &failure : implementation_->failures)
    if (implementation_->solver.model().holds(failure.condition))
      return implementation_->describe(failure);
  return "a run may fail";
}

Run Unrolling::run() {
  Implementation &formula = *implementation_;
  Model &model = formula.solver.model();
  Run run;
  std::uint64_t values = 0, allocations = 0;
  for (const Event &event : formula.events) {
    if (!model.holds(event.guard))
      continue;
    if (event.kind == Event::Values) {
      const Integer number = model.valueOf(event.value.number);
      values += event.count;
      run.values[values - 1] = event.isPointer ? formula.blockFor(number) : number;
      continue;
    }
    for (Integer block = event.value.block.value() + 1 - event.count; block <= event.value.block.value(); ++block) {
      ++allocations;
      if (const std::optional<Term> address = formula.blocks.knownAddress(static_cast<BlockId>(block)))
        run.addresses[allocations] = model.valueOf(*address);
    }
  }
  return run;
}

std::vector<ir::Assumption> Unrolling::assumptions() const {
  if (implementation_->blocks.addresses().empty())
    return {};
  return {{"an address has at most " + std::to_string(ir::addressBits(implementation_->blocks.offsetType().bits)) +
           " bits, and is aligned as its type or malloc promises"}};
}

std::optional<std::vector<Unrolling::Obligation>> Unrolling::obligations(ir::Expr &premise) {
  Implementation &formula = *implementation_;
  Integers integers(formula.terms);
  std::vector<Obligation> obligations;
  for (const Failure &failure : llvm::concat<const Failure>(formula.failures, formula.pruned))
    obligations.push_back({integers.truth(failure.condition), formula.describe(failure)});
  premise = integers.takeFacts(formula.blocks);
  return integers.hasFailed() ? std::nullopt : std::optional(std::move(obligations));
}

} // namespace unheap::bounded
