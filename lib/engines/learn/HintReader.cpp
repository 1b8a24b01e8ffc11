#include "HintReader.h"

#include "HintTester.h"
#include "unheap/ir/Walk.h"
#include "unheap/kernel/lower/Passes.h"
#include "unheap/support/Error.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/Support/Regex.h>

namespace unheap::learn {
namespace {

using frontend::Hint;

bool isSamePlace(ir::Location first, ir::Location second) {
  return first.file == second.file && first.line == second.line && first.column == second.column;
}

const ir::Function *functionAt(const ir::Program &program, ir::Location location) {
  const auto found =
      llvm::find_if(program.functions, [&](const ir::Function &each) { return each.location == location; });
  return found == program.functions.end() ? nullptr : &*found;
}

/// The formula, with ACSL's words in the spelling of proofs.
std::string spellingOf(const Hint &hint, const ir::Program &program) {
  std::string text = hint.formula;
  const auto replace = [&](const std::string &acsl, const std::string &own) {
    for (const llvm::Regex pattern(acsl); pattern.match(text);)
      text = pattern.sub(own, text);
  };
  replace(R"(\\(result|old|true|false))", R"(\1)");
  replace(R"((^|[^_[:alnum:]])(NULL|\\null)($|[^_[:alnum:]]))", R"(\1(0)\3)");
  // In a postcondition, a parameter has its value on entry.
  if (const ir::Function *function =
          hint.kind == Hint::Kind::Postcondition ? functionAt(program, hint.subject) : nullptr)
    for (const ir::VarId parameter : function->parameters) {
      const std::string name = llvm::Regex::escape(program.variables[parameter].name);
      const std::string standIn = "\x01";
      replace("old\\( *" + name + " *\\)", standIn);
      replace("(^|[^_>.:[:alnum:]]|[^-]>)" + name + "($|[^_[:alnum:]])", "\\1" + standIn + "\\2");
      replace(standIn, "old(" + program.variables[parameter].name + ")");
    }
  return text;
}

/// The names at a cut, and `s.member` for a struct in memory.
vc::Scope scopeForHints(const System &system, std::size_t cut) {
  vc::Scope scope = system.scopeAt(cut);
  for (const ir::VarId id : system.program().variables.ids()) {
    const std::string name = scope.nameOf(id);
    for (const vc::FieldRef field : name.starts_with('&') ? system.logic().fields() : std::vector<vc::FieldRef>())
      if (const ir::Field &member = system.logic().declaration(field);
          field.region == system.program().variables[id].pointsTo && !member.perElement)
        scope.bind(name.substr(1) + "." + member.name, system.logic().field(field, system.program().ref(id)));
  }
  return scope;
}

bool isAbout(const Hint &hint, const vc::Point &point, const ir::Program &program) {
  if (hint.kind == Hint::Kind::LoopInvariant)
    return point.kind == ir::Landmark::Loop && isSamePlace(point.location, hint.subject);
  const ir::Function *function = functionAt(program, hint.subject);
  return function != nullptr && function->name == point.function &&
         point.kind == (hint.kind == Hint::Kind::Precondition ? ir::Landmark::Entry : ir::Landmark::Exit);
}

/// Adds the hint at each of its cuts. Returns what is wrong with it, if it can be read at none.
std::optional<std::string> place(const Hint &hint, const System &system, const ir::Program &program,
                                 std::vector<PlacedHint> &placed) {
  std::optional<std::string> fault;
  const std::size_t before = placed.size();
  for (std::size_t cut = 0; cut < system.cutCount(); ++cut) {
    if (!isAbout(hint, system.pointOf(cut), program))
      continue;
    try {
      const ir::Expr formula = system.logic().parseClause(spellingOf(hint, program), scopeForHints(system, cut));
      // Each part may be needed, or be false, without the others.
      for (const ir::Expr &part : formula.op() == ir::Op::And ? formula.operands() : std::span(&formula, 1))
        placed.push_back({cut, part, &hint});
    } catch (const Error &error) {
      fault = error.what();
    }
  }
  return placed.size() == before ? fault : std::nullopt;
}

void placeEarlier(const proof::InvariantProof &proof, const System &system, std::vector<PlacedHint> &placed) {
  const vc::LoopEntries loops = vc::matchLoops(system.outline(), proof);
  for (std::size_t cut = 0; cut < system.cutCount(); ++cut) {
    const vc::Point &point = system.pointOf(cut);
    proof::Lines clauses;
    if (const proof::InvariantProof::Loop *loop = loops[system.cuts()[cut].point])
      clauses = loop->clauses;
    for (const proof::InvariantProof::Summary &summary : proof.summaries)
      if (point.kind != ir::Landmark::Loop && summary.function == point.function)
        clauses = point.kind == ir::Landmark::Entry ? summary.precondition : summary.postcondition;
    const vc::Scope scope = system.scopeAt(cut);
    for (const std::string &clause : clauses) {
      try {
        placed.push_back({cut, system.logic().parseClause(clause, scope)});
      } catch (const Error &) { // NOLINT(bugprone-empty-catch): it speaks of what is gone.
      }
    }
  }
}

/// What is stated of all objects at one loop often holds at the others too, and a new loop needs what the old ones had.
void spread(const System &system, std::vector<PlacedHint> &placed) {
  const std::vector<PlacedHint> originals = placed;
  for (std::size_t cut = 0; cut < system.cutCount(); ++cut) {
    const bool isNew = std::ranges::count(originals, cut, &PlacedHint::cut) == 0;
    const vc::Scope scope = system.scopeAt(cut);
    for (const PlacedHint &hint : originals) {
      bool fits = (isNew || hint.stated != nullptr) && !system.logic().propheciesIn(hint.formula).empty();
      forEachVariable(hint.formula,
                      [&](ir::VarId id) { fits &= system.logic().isProphecy(id) || !scope.nameOf(id).empty(); });
      if (fits && llvm::none_of(placed, [&](const PlacedHint &other) {
            return other.cut == cut && other.formula == hint.formula;
          }))
        placed.push_back({cut, hint.formula});
    }
  }
}

/// Whether the hint may be good C or ACSL, which only the language of proofs cannot say.
bool isBeyondTheLogic(const Hint &hint, llvm::StringRef fault, const ir::Program &program) {
  if (spellingOf(hint, program).find('\\') != std::string::npos || fault.contains("has no field") ||
      fault.starts_with("expected an array") || fault.starts_with("expected a condition") ||
      llvm::Regex("old\\([^)]*[-.[*+]").match(hint.formula) || llvm::Regex("(^|[=<>(&|]) *\\*").match(hint.formula))
    return true;
  const llvm::StringRef name = fault.split("has no variable '").second.split('\'').first;
  return !name.empty() && llvm::any_of(program.variables, [&](const ir::Variable &variable) {
    return name == variable.name || name == "old(" + variable.name + ")" || "&" + name.str() == variable.sourceName;
  });
}

} // namespace

std::vector<std::string> functionsToSummarise(const ir::Program &program, const Hints &hints) {
  std::vector<std::string> names = lower::recursiveFunctions(program);
  std::set<ir::FunctionId> called;
  for (const ir::Function &function : program.functions)
    forEachStatement(function.body, [&](const ir::Stmt &statement) {
      if (statement.is<ir::Call>() && &function != &program.functions[program.start])
        called.insert(statement.as<ir::Call>()->callee);
    });
  for (const ir::FunctionId id : called) {
    const ir::Function &function = program.functions[id];
    const bool isStated = llvm::any_of(hints.stated, [&](const Hint &hint) {
      return hint.kind == Hint::Kind::Postcondition && hint.subject == function.location;
    });
    const bool wasSummarised = hints.earlier && std::ranges::count(hints.earlier->summaries, function.name,
                                                                   &proof::InvariantProof::Summary::function) != 0;
    if ((isStated || wasSummarised) && !llvm::is_contained(names, function.name))
      names.push_back(function.name);
  }
  return names;
}

bool needsLinkGhosts(const Hints &hints) {
  const llvm::Regex mention("(->|::)(length|owner|source)");
  return llvm::any_of(hints.stated, [&](const Hint &hint) { return mention.match(hint.formula); }) ||
         (hints.earlier && llvm::any_of(hints.earlier->ghosts, [&](auto &ghost) { return mention.match(ghost.name); }));
}

std::vector<PlacedHint> plausibleHints(const System &system, const ir::Program &program, const Hints &hints) {
  std::vector<PlacedHint> placed, plausible;
  for (const Hint &hint : hints.stated)
    place(hint, system, program, placed);
  if (hints.earlier)
    placeEarlier(*hints.earlier, system, placed);
  spread(system, placed);
  constexpr unsigned runs = 100;
  for (const auto &[hint, refutation] : llvm::zip(placed, refute(system, placed, runs)))
    if (!refutation)
      plausible.push_back(hint);
  return plausible;
}

std::vector<Objection> review(const engine::Problem &problem, const Hints &hints) {
  const ir::Program &program = problem.program;
  ir::PropertySet properties = problem.properties;
  properties.erase(ir::Property::ValidMemtrack);
  const vc::Outline outline(program, {properties, /*assumeNonNull=*/true, false, functionsToSummarise(program, hints)});
  const System system(outline, planGhosts(outline, {.links = needsLinkGhosts(hints)}));

  std::vector<Objection> objections;
  std::vector<PlacedHint> placed;
  for (const Hint &hint : hints.stated) {
    if (hint.kind == Hint::Kind::Precondition)
      continue;
    const std::optional<std::string> fault = place(hint, system, program, placed);
    if (fault && !isBeyondTheLogic(hint, *fault, program))
      throw Error(ErrorKind::Compilation, "in this annotation: " + *fault, program.describe(hint.location));
    if (fault)
      objections.push_back({hint, "it is not in the terms of --show-invariants: " + *fault});
    else if (hint.kind == Hint::Kind::Postcondition && lower::tracksBlocks(program, problem.properties))
      objections.push_back({hint, "a proof with postconditions cannot show valid-memtrack"});
  }
  constexpr unsigned runs = 2000;
  for (const auto &entry : llvm::zip(placed, refute(system, placed, runs))) {
    const Hint &hint = *std::get<0>(entry).stated;
    const std::optional<Refutation> &refutation = std::get<1>(entry);
    if (!refutation)
      continue;
    std::erase_if(objections, [&](const Objection &each) { return each.hint.location == hint.location; });
    objections.push_back({hint, refutation->state, refutation->inputs});
  }
  return objections;
}

} // namespace unheap::learn
