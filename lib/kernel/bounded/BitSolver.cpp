#include "BitSolver.h"

#include "BitBlaster.h"
#include "BitVectors.h"
#include "Integers.h"

namespace unheap::bounded {
namespace {

/// Z3's units of work that take about as long as one of the SAT solver's conflicts.
constexpr unsigned workPerConflict = 300;
constexpr unsigned firstShare = 100'000;

} // namespace

struct BitSolver::Backend {
  explicit Backend(const Terms &terms) : vectors(terms, context) {}

  smt::Result checkGates(const z3::expr &formula, unsigned work) {
    for (; blastedFacts < facts.size(); ++blastedFacts)
      circuit.require(blaster.blast(facts[blastedFacts]).front());
    z3Model.reset();
    return circuit.check(blaster.blast(formula).front(), 1 + (work / workPerConflict));
  }

  smt::Result checkWithFloats(const z3::expr &formula, unsigned work) {
    z3::solver solver = z3::tactic(context, "qffpbv").mk_solver();
    solver.set("ctrl_c", false);
    solver.set("rlimit", work);
    solver.add(formula);
    for (const z3::expr &fact : facts)
      solver.add(fact);
    const z3::check_result result = solver.check();
    if (result == z3::sat)
      z3Model = solver.get_model();
    return result == z3::sat     ? smt::Result::Satisfiable
           : result == z3::unsat ? smt::Result::Unsatisfiable
                                 : smt::Result::Unknown;
  }

  Integer bitsOf(const z3::expr &symbol) {
    if (z3Model)
      return z3Model->eval(symbol, /*model_completion=*/true).get_numeral_uint64();
    Integer bits = 0;
    for (Literal bit : llvm::reverse(blaster.blast(symbol)))
      bits = (2 * bits) + (circuit.valueOf(bit) ? 1 : 0);
    return bits;
  }

  z3::context context;
  BitVectors vectors;
  std::vector<z3::expr> facts;
  std::vector<BlockId> placed;
  std::size_t symbolsWithFacts = 0, blastedFacts = 0;
  Circuit circuit;
  BitBlaster blaster{circuit};
  std::optional<z3::model> z3Model;
};

BitSolver::BitSolver(Terms &terms, Blocks &blocks)
    : terms_(terms), blocks_(blocks), model_(terms, [](Term) { return 0; }) {}

BitSolver::~BitSolver() = default;

smt::Result BitSolver::checkBits(Term condition, unsigned work) {
  if (!backend_)
    backend_ = std::make_unique<Backend>(terms_);
  BitVectors &vectors = backend_->vectors;
  const z3::expr formula = vectors.truth(condition);
  while (backend_->symbolsWithFacts < vectors.symbols().size())
    if (const Term facts = blocks_.factsAbout(vectors.symbols()[backend_->symbolsWithFacts++], backend_->placed);
        facts != 1)
      backend_->facts.push_back(vectors.truth(facts));

  const smt::Result result =
      vectors.hasFloats() ? backend_->checkWithFloats(formula, work) : backend_->checkGates(formula, work);
  if (result == smt::Result::Satisfiable)
    model_ = {terms_, [this](Term symbol) {
                const Operation &type = terms_[symbol].operation;
                const z3::expr *bits = backend_->vectors.find(symbol, type.count);
                return bits != nullptr ? ir::Type::machine(type.count, type.first != 0).wrap(backend_->bitsOf(*bits))
                                       : 0;
              }};
  return result;
}

smt::Result BitSolver::checkIntegers(Term condition, unsigned work) {
  auto integers = std::make_shared<Integers>(terms_);
  const ir::Expr formula = integers->truth(condition), facts = integers->takeFacts(blocks_);
  if (!integers->areLinear())
    return smt::Result::Unknown;
  auto solver = std::make_shared<smt::Solver>();
  solver->limitWork(work);
  solver->add(formula && facts);
  const smt::Result result = solver->check();
  if (result == smt::Result::Satisfiable)
    model_ = {terms_, [integers, solver](Term symbol) {
                const std::optional<ir::Expr> variable = integers->find(symbol);
                return variable ? solver->valueOf(*variable) : 0;
              }};
  return result;
}

smt::Result BitSolver::check(Term condition, unsigned work) {
  if (condition.isKnown())
    return condition != 0 ? smt::Result::Satisfiable : smt::Result::Unsatisfiable;
  smt::Result result = smt::Result::Unknown;
  std::uint64_t spent = 0;
  for (unsigned share = firstShare; result == smt::Result::Unknown && (work == 0 || spent < work);
       share = std::min(3 * share, 1U << 30U)) {
    result = checkBits(condition, work == 0 ? share : std::min<std::uint64_t>(share, work - spent));
    spent += share;
    if (result == smt::Result::Unknown && (work == 0 || spent < work))
      result = checkIntegers(condition, share);
  }
  return result;
}

} // namespace unheap::bounded
