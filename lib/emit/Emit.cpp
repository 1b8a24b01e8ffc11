#include "unheap/emit/Emit.h"

#include "CPrinter.h"
#include "Spelling.h"
#include "unheap/chc/Clauses.h"
#include "unheap/ir/Walk.h"
#include "unheap/lower/Lower.h"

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

} // namespace

Output print(ir::Program program, Target target, std::string_view origin) {
  if (target != Target::Chc)
    spellOutArithmetic(program, target);
  Output output{.warnings = giveUpWarnings(program), .assumptions = program.assumptions};
  switch (target) {
  case Target::TriCera:
    printForTriCera(program, origin, output);
    break;
  case Target::SeaHorn:
    printForSeaHorn(program, origin, output);
    break;
  case Target::Normalized:
    printNormalized(program, origin, output);
    break;
  case Target::Chc:
    output.text = chc::toSmtLib(program);
    break;
  }
  for (std::string &warning : output.warnings)
    warning = withConsequence(warning);
  return output;
}

Output rewrite(ir::Program program, ir::PropertySet properties, encode::EncodingOptions options, Target target) {
  encode::validate(options);
  ir::Program objects = lower::lowerToObjects(std::move(program), {.properties = properties});
  std::string goal = ", checking " + listOf(properties);
  if (target == Target::Normalized) {
    ir::Program normal = encode::normalise(std::move(objects), options.merge);
    lower::simplify(normal);
    return print(std::move(normal), target, "the normal form" + goal);
  }
  std::string origin = "encoding " + encode::describe(options) + goal;

  // An array crashes SeaHorn, and its optimiser knows that a seed runs out of bits.
  if (target == Target::SeaHorn)
    options.inputs = encode::InputMode::Scalars;
  encode::EncodedProgram encoded = encode::encodeHeap(std::move(objects), options);
  Output output = print(std::move(encoded.program), target, origin);
  for (const std::string &approximation : encoded.approximations)
    output.warnings.push_back(withConsequence(approximation));
  return output;
}

} // namespace unheap::emit
