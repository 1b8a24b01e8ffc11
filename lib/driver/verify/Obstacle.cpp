#include "Obstacle.h"

#include "Reach.h"
#include "Words.h"
#include "unheap/frontend/Remarks.h"
#include "unheap/ir/Walk.h"
#include "unheap/kernel/lower/Passes.h"

#include <llvm/ADT/StringExtras.h>

namespace unheap::verify {
namespace {

bool hasPlace(const ir::Block &block, ir::Location place) {
  bool found = false;
  forEachStatement(block, [&](const ir::Stmt &statement) { found |= statement.location == place; });
  return found;
}

} // namespace

std::optional<Gap> findGap(const engine::Problem &problem, llvm::StringRef accounts) {
  const ir::Program &program = problem.program;
  Runs runs(problem);
  runs.sample([&] { return runs.gap().has_value(); });
  std::optional<Gap> gap;
  if (runs.gap())
    gap = {runs.gap()->first, runs.gap()->second};
  const bool blamesValue = accounts.contains("not modelled") || accounts.contains("does not model");
  for (const ir::Function &function : program.functions)
    forEachStatement(function.body, [&](const ir::Stmt &statement) {
      const auto *giveUp = statement.as<ir::GiveUp>();
      const auto *havoc = statement.as<ir::Havoc>();
      const bool isUnmodelled = havoc != nullptr && havoc->origin == ir::Origin::Unmodelled;
      const std::string reason = giveUp != nullptr ? giveUp->reason : isUnmodelled ? havoc->source : "";
      if (giveUp != nullptr && gap && gap->reason == reason)
        gap->lacksBody = giveUp->lacksBody;
      // A prover also quotes a gap that it has merely failed to rule out.
      const std::size_t quoted = reason.empty() ? llvm::StringRef::npos : accounts.find(reason);
      const bool isMet = quoted != llvm::StringRef::npos && !accounts.take_front(quoted).ends_with("cannot happen: ") &&
                         !accounts.take_front(quoted).ends_with("absence of this: ");
      if (!gap && (isMet || (isUnmodelled && blamesValue)))
        gap = {statement.location.line != 0 ? statement.location
                                            : placeNamedIn(accounts, program).value_or(ir::Location()),
               reason, giveUp != nullptr && giveUp->lacksBody};
    });
  return gap;
}

std::optional<ir::Location> placeNamedIn(llvm::StringRef text, const ir::Program &program) {
  std::optional<ir::Location> first;
  std::size_t earliest = llvm::StringRef::npos;
  for (auto [index, file] : llvm::enumerate(program.files)) {
    const std::size_t at = text.find(file + ":");
    ir::Location place{static_cast<std::uint32_t>(index)};
    llvm::StringRef rest = at < earliest ? text.drop_front(at + file.size() + 1) : "";
    if (!rest.consumeInteger(10, place.line) && rest.consume_front(":") && !rest.consumeInteger(10, place.column))
      std::tie(first, earliest) = std::pair(place, at);
  }
  return first;
}

std::optional<Enclosure> enclosureOf(const ir::Program &program, std::optional<ir::Location> place, bool wantsLoop) {
  const std::vector<std::string> recursive = lower::recursiveFunctions(program);
  for (const ir::Function *function : calledFunctions(program)) {
    if (place && function->location != place && !hasPlace(function->body, *place))
      continue;
    const ir::Stmt *around = nullptr, *before = nullptr;
    forEachStatement(function->body, [&](const ir::Stmt &statement) {
      const auto *loop = statement.as<ir::Loop>();
      if (loop == nullptr || !wantsLoop)
        return;
      if (place ? statement.location == place || hasPlace(loop->body, *place) : around == nullptr)
        around = around != nullptr && around->location == place ? around : &statement;
      else if (place && statement.location < *place)
        before = &statement;
    });
    const bool isDriver = program.files[function->location.file] == frontend::driverFileName;
    const bool isRecursive = llvm::is_contained(recursive, function->name);
    if (isDriver)
      return Enclosure{{.message = "the loop of the driver, which makes the calls in every order"}};
    if (const ir::Stmt *loop = around != nullptr ? around : before)
      return Enclosure{eventAt(program, loop->location, "the loop in " + function->name), true, true};
    if (place || isRecursive)
      return Enclosure{eventAt(program, function->location, "the function " + function->name), false, isRecursive};
  }
  return std::nullopt;
}

bool hasRepetition(const ir::Program &program) {
  bool found = !lower::recursiveFunctions(program).empty();
  for (const ir::Function &function : program.functions)
    found |= !ir::Cfg(function.body).loopHeads().empty();
  return found;
}

} // namespace unheap::verify
