#include "unheap/engines/horn/Spacer.h"

#include "SpacerFormula.h"
#include "unheap/kernel/smt/Translator.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringRef.h>

namespace unheap::horn {
namespace {

using chc::RelationId;

/// The relations that some clause may derive.
Table<RelationId, bool> derivableRelations(const chc::System &system) {
  Table<RelationId, bool> derivable(system.relations.size(), false);
  for (bool changed = true; changed;) {
    changed = false;
    for (const chc::Clause &clause : system.clauses)
      if (clause.head && !derivable[clause.head->relation] &&
          llvm::all_of(clause.premises, [&](const chc::Atom &premise) { return derivable[premise.relation]; }))
        changed = derivable[clause.head->relation] = true;
  }
  return derivable;
}

/// Z3 follows its first line with the whole offending rule.
HornFailure explain(llvm::StringRef message) {
  if (message.starts_with("Uninterpreted 'div") || message.starts_with("Uninterpreted 'mod"))
    return {"it cannot divide by a variable"};
  return {message.split('\n').first.str()};
}

class Spacer {
public:
  explicit Spacer(const chc::System &system)
      : system_(system), derivable_(derivableRelations(system)), relevant_(system.relations.size(), false) {
    findRelevantRelations();
    configure();
    engine_.register_relation(violation_);
    for (const chc::Relation &relation : system.relations)
      declare(relation);
    for (const chc::Clause &clause : system.clauses)
      if (matters(clause))
        add(clause);
  }

  HornAnswer solve() {
    z3::expr query = violation_();
    switch (engine_.query(query)) {
    case z3::unsat:
      return readModel(engine_.get_answer());
    case z3::sat:
      return readDerivation(engine_.get_answer());
    default:
      return explain(engine_.reason_unknown());
    }
  }

private:
  // ---- The question ----

  bool matters(const chc::Clause &clause) const {
    return (!clause.head || relevant_[clause.head->relation]) &&
           llvm::all_of(clause.premises, [&](const chc::Atom &premise) { return derivable_[premise.relation]; });
  }

  void findRelevantRelations() {
    for (bool changed = true; changed;) {
      changed = false;
      for (const chc::Clause &clause : llvm::reverse(system_.clauses))
        if (matters(clause))
          for (const chc::Atom &premise : clause.premises)
            if (!relevant_[premise.relation])
              changed = relevant_[premise.relation] = true;
    }
  }

  void configure() {
    z3::params parameters(context_);
    parameters.set("engine", context_.str_symbol("spacer"));
    parameters.set("ctrl_c", false);
    // Z3 defines the relations that these remove with quantifiers, or not at all, and leaves them out of derivations.
    for (const char *transformation : {"xform.slice", "xform.inline_linear", "xform.inline_eager", "xform.coi",
                                       "xform.subsumption_checker", "xform.compress_unbound"})
      parameters.set(transformation, false);
    engine_.set(parameters);
  }

  void declare(const chc::Relation &relation) {
    z3::sort_vector domain(context_);
    for (const chc::Relation::Parameter &parameter : relation.parameters)
      domain.push_back(translator_.sortOf(parameter.sort));
    std::string name = "r" + std::to_string(functions_.size());
    RelationId id = functions_.add(context_.function(name.c_str(), domain, context_.bool_sort()));
    relationOf_[functions_[id].id()] = id;
    engine_.register_relation(functions_[id]);
  }

  z3::expr_vector translate(const std::vector<ir::Expr> &exprs) {
    z3::expr_vector terms(context_);
    for (const ir::Expr &expr : exprs)
      terms.push_back(translator_.translate(expr));
    return terms;
  }

  z3::expr translate(const chc::Atom &atom) { return functions_[atom.relation](translate(atom.arguments)); }

  void add(const chc::Clause &clause) {
    z3::expr_vector body = translate(clause.constraints);
    for (const chc::Atom &premise : clause.premises)
      body.push_back(translate(premise));
    z3::expr rule = clause.head ? translate(*clause.head) : violation_();
    if (!body.empty())
      rule = z3::implies(z3::mk_and(body), rule);
    if (z3::expr_vector variables = translate(chc::variablesOf(clause)); !variables.empty())
      rule = z3::forall(variables, rule);
    engine_.add_rule(rule, context_.str_symbol(""));
  }

  // ---- The answer ----

  std::optional<RelationId> relationIn(const z3::expr &atom) const {
    auto found = atom.is_app() ? relationOf_.find(atom.decl().id()) : relationOf_.end();
    return found == relationOf_.end() ? std::nullopt : std::optional(found->second);
  }

  HornModel readModel(const z3::expr &answer) const {
    HornModel model;
    for (RelationId id : system_.relations.ids())
      model.definitions.add(ir::boolean(derivable_[id] && !relevant_[id]));
    readDefinitions(answer, model);
    return model;
  }

  /// Reads a conjunction of `forall x. r(x) = formula`, which Z3 shortens where the formula is a constant.
  void readDefinitions(const z3::expr &part, HornModel &model) const {
    if (part.is_quantifier())
      return readDefinitions(part.body(), model);
    if (part.is_and()) {
      for (unsigned index = 0; index < part.num_args(); ++index)
        readDefinitions(part.arg(index), model);
      return;
    }
    z3::expr atom = part.is_eq() || part.is_not() ? part.arg(0) : part;
    std::optional<RelationId> id = relationIn(atom);
    if (!id || !relevant_[*id])
      return;
    llvm::DenseMap<unsigned, ir::Expr> parameters;
    for (auto [index, parameter] : llvm::enumerate(system_.relations[*id].parameters))
      parameters[atom.arg(index).id()] = ir::variable(static_cast<ir::VarId>(index), ir::Type{parameter.sort});
    model.definitions[*id] = part.is_eq() ? readFormula(part.arg(1), parameters) : ir::boolean(!part.is_not());
  }

  /// What a node of Z3's proof concludes, if that is a fact about one of the relations.
  std::optional<Derivation::Fact> factOf(const z3::expr &proof) const {
    z3::expr atom = proof.arg(proof.num_args() - 1);
    std::optional<RelationId> id = relationIn(atom);
    if (!id)
      return std::nullopt;
    Derivation::Fact fact{*id};
    for (unsigned index = 0; index < atom.num_args(); ++index)
      fact.arguments.push_back(integerIn(atom.arg(index)));
    return fact;
  }

  /// Follows the proof back from the query, through the control relations. Its outermost nodes wrap Z3's own query.
  Derivation readDerivation(const z3::expr &answer) const {
    Derivation derivation;
    std::optional<z3::expr> node = answer;
    while (node && node->is_app() && node->num_args() > 0) {
      z3::expr proof = *std::exchange(node, std::nullopt);
      Derivation::Step step{.conclusion = factOf(proof)};
      for (unsigned index = 0; index + 1 < proof.num_args(); ++index) {
        z3::expr child = proof.arg(index);
        if (!child.is_app() || child.decl().decl_kind() != Z3_OP_PR_HYPER_RESOLVE)
          continue;
        std::optional<Derivation::Fact> fact = factOf(child);
        if (!fact || system_.relations[fact->relation].isControl)
          node = child;
        if (fact)
          step.premises.push_back(std::move(*fact));
      }
      if (!node || !step.premises.empty())
        derivation.steps.push_back(std::move(step));
    }
    std::ranges::reverse(derivation.steps);
    return derivation;
  }

  const chc::System &system_;
  Table<RelationId, bool> derivable_;
  /// Whether a query depends on the relation. Any other may as well be true, or false if it is not derivable.
  Table<RelationId, bool> relevant_;
  z3::context context_;
  smt::Translator translator_{context_};
  z3::fixedpoint engine_{context_};
  z3::func_decl violation_ = context_.function("violation", 0, nullptr, context_.bool_sort());
  Table<RelationId, z3::func_decl> functions_;
  llvm::DenseMap<unsigned, RelationId> relationOf_;
};

} // namespace

HornAnswer solveHorn(const chc::System &system) {
  try {
    return Spacer(system).solve();
  } catch (const z3::exception &failure) {
    return explain(failure.msg());
  }
}

} // namespace unheap::horn
