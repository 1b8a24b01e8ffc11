#include "unheap/smt/Solver.h"

#include "Translator.h"
#include "unheap/support/Error.h"

namespace unheap::smt {
namespace {

struct Z3Session {
  z3::context context;
  Translator translator{context};
};

} // namespace

class Solver::Implementation {
public:
  /// Shared among siblings, and filled by the first that needs it.
  std::shared_ptr<std::optional<Z3Session>> session = std::make_shared<std::optional<Z3Session>>();
  std::optional<z3::solver> z3Solver;
  std::optional<z3::model> model;
  std::vector<z3::expr> assumptions;
  /// What was added before Z3 started, by scope.
  std::vector<std::vector<ir::Expr>> waiting{1};
  unsigned workLimit = 0;

  z3::expr translate(const ir::Expr &expr) const { return (*session)->translator.translate(expr); }

  z3::solver &started() {
    if (z3Solver)
      return *z3Solver;
    if (!*session)
      session->emplace();
    z3Solver.emplace((*session)->context, z3::solver::simple());
    configure();
    for (const std::vector<ir::Expr> &scope : waiting) {
      if (&scope != &waiting.front())
        z3Solver->push();
      for (const ir::Expr &formula : scope)
        z3Solver->add(translate(formula));
    }
    waiting.clear();
    return *z3Solver;
  }

  void configure() {
    z3::params parameters((*session)->context);
    parameters.set("rlimit", workLimit);
    // Z3 would otherwise take over SIGINT, and answer "unknown" instead of stopping.
    parameters.set("ctrl_c", false);
 if (getenv("ZA")) parameters.set("arith.solver", (unsigned)atoi(getenv("ZA")));
 if (getenv("ZR")) parameters.set("relevancy", (unsigned)atoi(getenv("ZR")));if (getenv("ZP")) parameters.set("arith.propagation_mode", 0u); if (getenv("ZE")) parameters.set("arith.propagate_eqs", false); if (getenv("ZM")) parameters.set("model.compact", false);
    z3Solver->set(parameters);
  }
};

Solver::Solver() : implementation_(std::make_unique<Implementation>()) {}
Solver::~Solver() = default;
Solver::Solver(Solver &&) noexcept = default;
Solver &Solver::operator=(Solver &&) noexcept = default;

Solver Solver::sibling() const {
  Solver result;
  result.implementation_->session = implementation_->session;
  return result;
}

void Solver::add(const ir::Expr &formula) {
  if (formula.isTrue())
    return;
  if (implementation_->z3Solver)
    implementation_->z3Solver->add(implementation_->translate(formula));
  else
    implementation_->waiting.back().push_back(formula);
}

void Solver::push() {
  if (implementation_->z3Solver)
    implementation_->z3Solver->push();
  else
    implementation_->waiting.emplace_back();
}

void Solver::pop() {
  if (implementation_->z3Solver)
    implementation_->z3Solver->pop();
  else
    implementation_->waiting.pop_back();
}

Result Solver::check(const std::vector<ir::Expr> &assumptions) {
  Implementation &state = *implementation_;
  z3::solver &solver = state.started();
  state.model.reset();
  state.assumptions.clear();
  for (const ir::Expr &assumption : assumptions)
    state.assumptions.push_back(state.translate(assumption));
  switch (solver.check(static_cast<unsigned>(assumptions.size()), state.assumptions.data())) {
  case z3::sat:
    state.model = solver.get_model();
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
  for (const z3::expr &member : implementation_->started().unsat_core())
    positions.push_back(positionOf.at(member.id()));
  std::sort(positions.begin(), positions.end());
  return positions;
}

void Solver::limitWork(unsigned units) {
  implementation_->workLimit = units;
  if (implementation_->z3Solver)
    implementation_->configure();
}

std::string z3Version() { return Z3_get_full_version(); }

} // namespace unheap::smt
