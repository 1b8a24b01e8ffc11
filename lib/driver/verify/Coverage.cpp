#include "Coverage.h"

#include "Bound.h"
#include "Explain.h"
#include "Words.h"
#include "unheap/ir/Walk.h"
#include "unheap/support/TextFile.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FileSystem.h>

namespace unheap::verify {
namespace {

/// Whether a run is seen to come to it.
bool isObservable(const ir::Stmt &statement) {
  return !statement.is<ir::Loop>() && !statement.is<ir::Label>() && !statement.is<ir::Goto>() &&
         !statement.is<ir::Break>() && !statement.is<ir::Continue>();
}

bool leaves(const ir::Block &block, bool isInnermost) {
  return llvm::any_of(block, [&](const ir::Stmt &statement) {
    if (const auto *branch = statement.as<ir::If>())
      return leaves(branch->whenTrue, isInnermost) || leaves(branch->whenFalse, isInnermost);
    if (const auto *loop = statement.as<ir::Loop>())
      return leaves(loop->body, false);
    return statement.is<ir::Return>() || statement.is<ir::Goto>() || (isInnermost && statement.is<ir::Break>());
  });
}

/// The lines that only close a block. What ends there has statements, which are not the user's.
std::set<std::uint32_t> closingLines(const std::string &file) {
  std::set<std::uint32_t> lines;
  const std::string text = llvm::sys::fs::is_regular_file(file) ? readTextFile(file) : "";
  std::uint32_t number = 0;
  for (const llvm::StringRef line : llvm::split(text, '\n')) {
    ++number;
    if (line.trim() == "}")
      lines.insert(number);
  }
  return lines;
}

} // namespace

Coverage::Coverage(const engine::Problem &problem, const frontend::Remarks &remarks, bool isBounded)
    : problem_(problem), remarks_(remarks), runs_(problem), sites_(sitesOf(problem, remarks)) {
  const ir::Program &program = problem.program;
  for (const Site &site : sites_)
    checks_.push_back({.statements = site.check.isErrorCall ? std::vector<const ir::Stmt *>() : site.statements});
  for (const ir::Function &function : program.functions)
    forEachStatement(function.body, [&](const ir::Stmt &statement) {
      if (isCut(program, statement))
        cut_.statements.push_back(&statement);
      else if (statement.is<ir::Stop>() && !llvm::is_contained(remarks.aborts, statement.location))
        end_.statements.push_back(&statement);
    });
  std::set<ir::Location> called;
  for (const ir::Function *function : calledFunctions(program)) {
    called.insert(function->location);
    if (program.files[function->location.file] != frontend::driverFileName)
      addQuestionsOf(*function, isBounded);
    else
      addCallsOf(*function);
  }
  for (const auto &[function, lines] : remarks.lines)
    if (isBounded && !called.contains(function) && program.files[function.file] != frontend::driverFileName)
      for (const std::uint32_t line : lines)
        lines_.try_emplace({function.file, line});
  std::map<std::uint32_t, std::set<std::uint32_t>> closing;
  std::erase_if(lines_, [&](const auto &entry) {
    const auto [file, line] = entry.first;
    return (closing.contains(file) ? closing[file] : closing[file] = closingLines(program.files[file])).contains(line);
  });
}

void Coverage::addQuestionsOf(const ir::Function &function, bool isBounded) {
  forEachStatement(function.body, [&](const ir::Stmt &statement) {
    const auto *loop = statement.as<ir::Loop>();
    if (loop != nullptr && !leaves(loop->body, true))
      endlessLoops_.push_back(loop);
    if (statement.is<ir::Assume>() && !isCut(problem_.program, statement))
      assumptions_.push_back({Question::Kind::Passes, {&statement}});
    if (isBounded && isObservable(statement) && statement.location.line != 0)
      lines_[{statement.location.file, statement.location.line}].statements.push_back(&statement);
  });
}

void Coverage::addCallsOf(const ir::Function &driver) {
  const ir::Program &program = problem_.program;
  forEachStatement(driver.body, [&](const ir::Stmt &statement) {
    const ir::Function *callee =
        statement.is<ir::Call>() ? &program.functions[statement.as<ir::Call>()->callee] : nullptr;
    if (callee != nullptr && !callee->isLibrary && callee->location.file != driver.location.file)
      calls_[statement.as<ir::Call>()->callee].statements.push_back(&statement);
  });
}

std::vector<Event> Coverage::missedCalls() const {
  std::vector<Event> events;
  for (const auto &[id, question] : calls_)
    if (const ir::Function &callee = problem_.program.functions[id]; question.answer == false)
      events.push_back(
          eventAt(problem_.program, callee.location,
                  "no run calls " + callee.name + ", because none has the handles or meets the precondition"));
  return events;
}

void Coverage::measure(const Prober &prober) {
  std::vector<Question *> questions{&cut_};
  // A program that is meant to run for ever has no end to ask about.
  if (endlessLoops_.empty())
    questions.push_back(&end_);
  for (Question &question :
       llvm::concat<Question>(checks_, assumptions_, llvm::make_second_range(lines_), llvm::make_second_range(calls_)))
    questions.push_back(&question);
  runs_.answer(questions, prober);
}

bool Coverage::isNeverPassed(const Question &assumption) const {
  return assumption.answer != true && runs_.hasReached(*assumption.statements.front());
}

/// What ends the runs, if none comes to the program's end.
std::optional<Event> Coverage::commonEnding() const {
  if (end_.answer == true || !endlessLoops_.empty())
    return std::nullopt;
  std::map<std::pair<ir::Location, std::string>, unsigned> counts;
  for (const Runs::Ending &ending : runs_.endings()) {
    if (ending.kind == interp::Ending::OutOfSteps && !end_.answer)
      return std::nullopt;
    if (ending.kind == interp::Ending::Overflowed)
      ++counts[{ending.location, "a signed overflow"}];
    else if (ending.kind == interp::Ending::Blocked && ending.last != nullptr && ending.last->is<ir::Assume>())
      ++counts[{ending.location, isCut(problem_.program, *ending.last) ? "the bound" : "an assumption"}];
    else if (ending.kind == interp::Ending::Finished && ending.last != nullptr &&
             !llvm::is_contained(end_.statements, ending.last))
      ++counts[{ending.location, ending.last->is<ir::Stop>() ? "abort()" : "an assertion that is not checked"}];
    else if (ending.kind == interp::Ending::Finished)
      return std::nullopt;
  }
  if (counts.empty())
    return std::nullopt;
  const auto [place, cause] = std::ranges::max_element(counts, {}, [&](const auto &entry) {
                                const auto isHere = [&](const Question &each) {
                                  return isNeverPassed(each) && each.statements.front()->location == entry.first.first;
                                };
                                return std::pair(llvm::any_of(assumptions_, isHere), entry.second);
                              })->first;
  return eventAt(problem_.program, place,
                 cause + (counts.size() == 1 ? " ends every run" : ", here or elsewhere, ends every run") +
                     (end_.answer ? "" : " that was tried") + " before the program's end");
}

void Coverage::report(Verdict &verdict) const {
  const ir::Program &program = problem_.program;
  for (auto [site, question] : llvm::zip(sites_, checks_)) {
    Check &check = verdict.checks.emplace_back(site.check);
    check.isProved = true;
    check.isReached = question.answer;
  }
  for (const auto &[place, question] : lines_)
    if (question.answer != true)
      verdict.unreached.push_back(
          {program.files[place.first], place.second, 1,
           question.answer ? "no run reaches this line" : "no run was seen to reach this line"});
  llvm::append_range(verdict.warnings, missedCalls());
  const std::optional<Event> ending = commonEnding();
  if (ending)
    verdict.warnings.push_back(*ending);
  for (const Question &assumption : assumptions_) {
    const Event event = eventAt(program, assumption.statements.front()->location,
                                assumption.answer ? "this assumption ends every run that comes to it"
                                                  : "this assumption ends every run that was seen to come to it");
    if (isNeverPassed(assumption) && !(ending && ending->file == event.file && ending->line == event.line))
      verdict.warnings.push_back(event);
  }
}

std::optional<std::string> Coverage::emptiness() const {
  bool isAnyReached = false, isAnyUnknown = false, isAnyGuardSkipped = false;
  for (auto [site, question] : llvm::zip(sites_, checks_)) {
    const bool isMet = llvm::any_of(site.statements, [&](const ir::Stmt *each) { return runs_.hasReached(*each); });
    if (!site.check.isErrorCall && question.answer == false)
      return "no run reaches " + eventText(site.check.place);
    isAnyReached |= question.answer == true || isMet;
    isAnyUnknown |= !question.answer;
    isAnyGuardSkipped |= site.check.property == ir::Property::UnreachCall && question.answer != true && !isMet;
  }
  if (const std::vector<Event> missed = missedCalls(); !missed.empty())
    return eventText(missed.front());
  // `assume(0)` is how a harness prunes a branch.
  for (const Question &assumption : assumptions_)
    if (const ir::Stmt &statement = *assumption.statements.front();
        isNeverPassed(assumption) && !statement.as<ir::Assume>()->condition.isFalse())
      return "no run gets past the assumption at " + problem_.program.describe(statement.location);
  if (const std::optional<Event> ending = commonEnding(); ending && (!isAnyReached || isAnyGuardSkipped))
    return eventText(*ending);
  if (isAnyUnknown && !isAnyReached)
    return "no run was seen to reach any check";
  return hasNothingToCheck(problem_) ? std::optional("there is nothing to check") : std::nullopt;
}

} // namespace unheap::verify
