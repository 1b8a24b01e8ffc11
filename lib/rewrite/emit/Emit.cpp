#include "unheap/rewrite/emit/Emit.h"

#include "CPrinter.h"
#include "Spelling.h"
#include "unheap/ir/Walk.h"
#include "unheap/rewrite/chc/Clauses.h"
#include "unheap/rewrite/encode/Reduce.h"
#include "unheap/rewrite/optimise/Optimise.h"

#include <llvm/ADT/StringSet.h>

namespace unheap::emit {
namespace {

/// One for each reason, at its first place.
std::vector<std::string> giveUpWarnings(const ir::Program &program) {
  std::vector<std::string> warnings;
  llvm::StringSet<> reasons;
  ir::forEachStatement(program.body(), [&](const ir::Stmt &statement) {
    const auto *giveUp = statement.as<ir::GiveUp>();
    if (giveUp == nullptr || !reasons.insert(giveUp->reason).second)
      return;
    std::string place = program.describe(statement.location);
    warnings.push_back("a failing assertion" + (place.empty() ? "" : " at " + place) +
                       " stands for what is not modelled (" + giveUp->reason + ')');
  });
  return warnings;
}

std::string withConsequence(const std::string &reason) { return reason + "; an \"unsafe\" answer may be spurious"; }

std::string listOf(ir::PropertySet properties) {
  std::string list;
  for (ir::Property property : properties.members())
    list.append(list.empty() ? "" : ", ").append(ir::nameOf(property));
  return list;
}

Output printClauses(const ir::Program &program) {
  chc::System system = chc::withoutGuards(chc::clausesOf(program));
  Output output{.text = chc::toSmtLib(system, program), .assumptions = program.assumptions};
  for (const std::string &reason : giveUpWarnings(program))
    output.warnings.push_back(withConsequence(reason));
  if (auto clause = std::ranges::find_if(system.clauses, chc::isNonlinear); clause != system.clauses.end()) {
    std::string place = program.describe(clause->location);
    output.warnings.push_back((place.empty() ? "a clause" : "the clause for " + place) +
                              " has a product or a quotient of two variables, which CHC-COMP's linear tracks exclude; "
                              "a solver may give up on it");
  }
  return output;
}

} // namespace

Output print(ir::Program program, Target target, std::string_view origin) {
  if (target == Target::Chc)
    return printClauses(program);
  spellOutArithmetic(program, target);
  Output output{.warnings = giveUpWarnings(program), .assumptions = program.assumptions};
  if (target == Target::TriCera)
    printForTriCera(program, origin, output);
  else if (target == Target::SeaHorn)
    printForSeaHorn(std::move(program), origin, output);
  else
    printNormalized(program, origin, output);
  for (std::string &warning : output.warnings)
    warning = withConsequence(warning);
  return output;
}

encode::EncodingOptions defaultEncoding(ir::PropertySet properties, Target target) {
  using encode::Encoding;
  // RWf has the simplest clauses, but would end a run at an invalid access that no assertion reports.
  Encoding goingOn = target == Target::SeaHorn ? Encoding::R : Encoding::RW;
  return {.encoding = properties.contains(ir::Property::ValidDeref) ? Encoding::RWf : goingOn,
          .cacheEntries = 1,
          .tag = true,
          .scopeVariables = target == Target::SeaHorn,
          .regions = true,
          .inputs = target == Target::SeaHorn ? encode::InputMode::History : encode::InputMode::Arrays};
}

Output rewrite(ir::Program program, ir::PropertySet properties, const std::optional<encode::EncodingOptions> &chosen,
               Target target) {
  encode::EncodingOptions options = chosen.value_or(defaultEncoding(properties, target));
  encode::validate(options);
  ir::Program objects = optimise::lowerAndOptimise(std::move(program), {.properties = properties});
  std::string goal = ", checking " + listOf(properties);
  if (target == Target::Normalized) {
    ir::Program normal = encode::normalise(std::move(objects), options.merge);
    optimise::simplify(normal);
    return print(std::move(normal), target, "the normal form" + goal);
  }
  std::string origin = "encoding " + encode::describe(options) + (chosen ? "" : " of the reduced heap") + goal;
  if (!chosen) {
    encode::reduceHeap(objects);
    encode::drawRoundsOnce(objects);
  }

  // An array crashes SeaHorn, and it decides next to nothing with a seed.
  if (target == Target::SeaHorn && options.inputs != encode::InputMode::History)
    options.inputs = encode::InputMode::Scalars;
  encode::EncodedProgram encoded = encode::encodeHeap(std::move(objects), options);
  // SeaHorn needs this under any options, because its own optimiser is kept from the arithmetic.
  if (!chosen || target == Target::SeaHorn)
    encode::foldConstants(encoded.program);
  Output output = print(std::move(encoded.program), target, origin);
  for (const std::string &approximation : encoded.approximations)
    output.warnings.push_back(withConsequence(approximation));
  return output;
}

} // namespace unheap::emit
