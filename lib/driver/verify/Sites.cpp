#include "Sites.h"

#include "Variant.h"
#include "Words.h"
#include "unheap/ir/Walk.h"

#include <llvm/ADT/STLExtras.h>

namespace unheap::verify {
namespace {

/// A function such as `__VERIFIER_assert`, whose calls are the assertions.
bool assertsItsArgument(const ir::Function &function) {
  return llvm::is_contained({"assert", "__VERIFIER_assert", "sassert"}, function.name) &&
         function.parameters.size() == 1;
}

/// Which of valid-deref and valid-free the statement may violate, itself or in the C library.
ir::PropertySet accessesOf(const ir::Program &program, const ir::Stmt &statement) {
  if (statement.is<ir::Free>() || statement.is<ir::Measure>())
    return {ir::Property::ValidFree};
  const auto *call = statement.as<ir::Call>();
  const auto *assertion = statement.as<ir::Assert>();
  const bool passesPointer =
      call != nullptr && program.functions[call->callee].isLibrary &&
      llvm::any_of(call->arguments, [](const ir::Expr &each) { return each.type().isPointer(); });
  if (statement.is<ir::Load>() || statement.is<ir::Store>() || statement.is<ir::Copy>() || statement.is<ir::Fill>() ||
      passesPointer || (assertion != nullptr && assertion->property == ir::Property::ValidDeref))
    return {ir::Property::ValidDeref};
  return {};
}

std::string assertionText(llvm::StringRef message) {
  if (message.consume_front("assertion failed"))
    return message.consume_front(": ") ? "the assertion " + message.str() : "the assertion";
  if (message.consume_back(" is called"))
    return "the call of " + message.str();
  const auto [subject, condition] = message.split(" fails: ");
  return subject.str() + (condition.empty() ? "" : ": " + condition.str());
}

} // namespace

std::vector<Site> sitesOf(const engine::Problem &problem, const frontend::Remarks &remarks) {
  const ir::Program &program = problem.program;
  const bool checksAssertions = problem.properties.contains(ir::Property::UnreachCall);
  std::map<std::pair<ir::Location, std::string>, Site> sites;
  std::set<ir::Location> translated, errorCalls;
  for (const frontend::AssertionSite &each : remarks.assertions)
    if (each.isErrorCall)
      errorCalls.insert(each.location);
  const auto siteFor = [&](ir::Property property, ir::Location location, const std::string &text) -> Site & {
    return sites.try_emplace({location, text}, Site{{property, eventAt(program, location, text)}}).first->second;
  };
  for (const ir::Function *function : calledFunctions(program)) {
    if (assertsItsArgument(*function) || program.files[function->location.file] == frontend::driverFileName)
      continue;
    forEachStatement(function->body, [&](const ir::Stmt &statement) {
      const auto *assertion = statement.as<ir::Assert>();
      const auto *call = statement.as<ir::Call>();
      if (checksAssertions &&
          (assertion != nullptr ? assertion->property == ir::Property::UnreachCall
                                : statement.is<ir::AssertPredicate>() ||
                                      (call != nullptr && assertsItsArgument(program.functions[call->callee])))) {
        Site &site = siteFor(ir::Property::UnreachCall, statement.location,
                             assertion != nullptr ? assertionText(assertion->message) : "the assertion");
        site.statements.push_back(&statement);
        site.check.isErrorCall = errorCalls.contains(statement.location);
        translated.insert(statement.location);
      }
      for (const ir::Property property : accessesOf(program, statement).members())
        if (problem.properties.contains(property))
          siteFor(problem.properties.contains(ir::Property::ValidDeref) ? ir::Property::ValidDeref : property,
                  function->location, "the memory accesses of " + function->name)
              .statements.push_back(&statement);
    });
  }
  for (const frontend::AssertionSite &each : remarks.assertions)
    if (checksAssertions && !translated.contains(each.location))
      siteFor(ir::Property::UnreachCall, each.location, each.isErrorCall ? "the error call" : "the assertion")
          .check.isErrorCall = each.isErrorCall;
  const auto all = llvm::make_second_range(sites);
  return {all.begin(), all.end()};
}

} // namespace unheap::verify
