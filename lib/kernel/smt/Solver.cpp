#include "unheap/kernel/smt/Solver.h"

#include "unheap/kernel/smt/Translator.h"
#include "unheap/support/Error.h"

#include <regex>
#include <utility>

namespace unheap::smt {
namespace {

struct Z3Context {
  z3::context context;
  Translator translator{context};
};

/// Z3's two arithmetic solvers. The older is quicker on small linear queries, and each loses its way on some that the
/// other finds easy.
enum class Arithmetic : unsigned { Simplex = 2, Lra = 6 };

constexpr unsigned firstTryWork = 1'000'000;

} // namespace

class Solver::Implementation {
public:
  /// Shared among siblings, and filled by the first that needs it.
  std::shared_ptr<std::optional<Z3Context>> shared = std::make_shared<std::optional<Z3Context>>();
  std::vector<std::vector<ir::Expr>> scopes{1};
  std::optional<z3::solver> z3Solver;
  std::optional<z3::model> model;
  std::vector<z3::expr> assumptions;
  unsigned workLimit = 0;

  z3::expr translate(const ir::Expr &expr) const { return (*shared)->translator.translate(expr); }

  /// Tries again and again, each time afresh with the other arithmetic and with more work allowed.
  z3::check_result check() {
    std::uint64_t spent = 0;
    for (unsigned round = 0;; ++round) {
      std::uint64_t work = std::min<std::uint64_t>(std::uint64_t{firstTryWork} << std::min(round, 11U),
                                                   workLimit == 0 ? UINT32_MAX : workLimit - spent);
      if (round > 0)
        restart(arithmetic_ == Arithmetic::Simplex ? Arithmetic::Lra : Arithmetic::Simplex);
      allow(static_cast<unsigned>(work));
      z3::check_result result = z3Solver->check(static_cast<unsigned>(assumptions.size()), assumptions.data());
      if (result != z3::unknown)
        return result;
      bool isBeyondIt = z3Solver->reason_unknown().find("incomplete") != std::string::npos;
      spent += isBeyondIt ? 0 : work;
      if ((isBeyondIt && arithmetic_ == Arithmetic::Lra) || (workLimit != 0 && spent >= workLimit) || round > 24)
        return z3::unknown;
    }
  }

  void restart(Arithmetic arithmetic) {
    if (!*shared)
      shared->emplace();
    arithmetic_ = arithmetic;
    allowed_ = 0;
    z3Solver.emplace((*shared)->context, z3::solver::simple());
    z3::params parameters((*shared)->context);
    parameters.set("arith.solver", static_cast<unsigned>(arithmetic));
    if (arithmetic == Arithmetic::Simplex) {
      parameters.set("arith.propagation_mode", 0U);
      parameters.set("arith.propagate_eqs", false);
      parameters.set("arith.nl", false);
    }
    // Z3 would otherwise take over SIGINT, and answer "unknown" instead of stopping.
    parameters.set("ctrl_c", false);
    z3Solver->set(parameters);
    for (const std::vector<ir::Expr> &scope : scopes) {
      if (&scope != &scopes.front())
        z3Solver->push();
      for (const ir::Expr &formula : scope)
        z3Solver->add(translate(formula));
    }
  }

private:
  void allow(unsigned work) {
    if (std::exchange(allowed_, work) != work)
      z3Solver->set("rlimit", work);
  }

  Arithmetic arithmetic_ = Arithmetic::Simplex;
  unsigned allowed_ = 0;
};

Solver::Solver() : implementation_(std::make_unique<Implementation>()) {}
Solver::~Solver() = default;
Solver::Solver(Solver &&) noexcept = default;
Solver &Solver::operator=(Solver &&) noexcept = default;

Solver Solver::sibling() const {
  Solver result;
  result.implementation_->shared = implementation_->shared;
  return result;
}

void Solver::add(const ir::Expr &formula) {
  if (formula.isTrue())
    return;
  implementation_->scopes.back().push_back(formula);
  if (implementation_->z3Solver)
    implementation_->z3Solver->add(implementation_->translate(formula));
}

void Solver::push() {
  implementation_->scopes.emplace_back();
  if (implementation_->z3Solver)
    implementation_->z3Solver->push();
}

void Solver::pop() {
  implementation_->scopes.pop_back();
  if (implementation_->z3Solver)
    implementation_->z3Solver->pop();
}

Result Solver::check(const std::vector<ir::Expr> &assumptions) {
  Implementation &state = *implementation_;
  if (!state.z3Solver)
    state.restart(Arithmetic::Simplex);
  state.model.reset();
  state.assumptions.clear();
  for (const ir::Expr &assumption : assumptions)
    state.assumptions.push_back(state.translate(assumption));
  switch (state.check()) {
  case z3::sat:
    state.model = state.z3Solver->get_model();
    return Result::Satisfiable;
  case z3::unsat:
    return Result::Unsatisfiable;
  case z3::unknown:
    break;
  }
  return Result::Unknown;
}

Integer Solver::valueOf(const ir::Expr &expr) {
  if (expr.isConstant())
    return expr.value();
  if (!implementation_->model)
    internalError("the solver has no model");
  z3::expr value = implementation_->model->eval(implementation_->translate(expr), /*model_completion=*/true);
  if (value.is_true() || value.is_false())
    return value.is_true() ? 1 : 0;
  if (std::int64_t narrow = 0; value.is_numeral() && value.is_numeral_i64(narrow))
    return narrow;
  if (std::string digits; value.is_numeral(digits))
    if (std::optional<Integer> wide = parseInteger(digits))
      return *wide;
  internalError("the solver's model has a value that is no 128-bit integer");
}

std::vector<std::size_t> Solver::unsatisfiableCore() {
  const std::vector<z3::expr> &assumptions = implementation_->assumptions;
  std::unordered_map<unsigned, std::size_t> positionOf;
  for (std::size_t position = 0; position < assumptions.size(); ++position)
    positionOf.emplace(assumptions[position].id(), position);
  std::vector<std::size_t> positions;
  for (const z3::expr &member : implementation_->z3Solver->unsat_core())
    positions.push_back(positionOf.at(member.id()));
  std::sort(positions.begin(), positions.end());
  return positions;
}

void Solver::limitWork(unsigned units) { implementation_->workLimit = units; }

std::string toSmtLib(const std::vector<ir::Expr> &formulas) {
  Z3Context z3;
  z3::solver printer(z3.context, z3::solver::simple());
  for (const ir::Expr &formula : formulas)
    printer.add(z3.translator.translate(formula));
  // Z3 has a name of its own for the standard's conversion from bit-vectors.
  std::string body = std::regex_replace(Z3_solver_to_string(z3.context, printer), std::regex("bv2int"), "bv2nat");
  return "(set-logic ALL)\n" + body + "(check-sat)\n";
}

std::string z3Version() { return Z3_get_full_version(); }

} // namespace unheap::smt
