#include "Explain.h"

#include "Obstacle.h"
#include "Words.h"
#include "unheap/ir/Walk.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

#include <set>

namespace unheap::verify {
namespace {

const Error *errorOf(const Job &job) {
  return job.failure() && job.failure()->error ? &*job.failure()->error : nullptr;
}

bool refusedTheProgram(const Job &job) {
  return errorOf(job) != nullptr && errorOf(job)->kind() != ErrorKind::Internal && !job.isJudging();
}

bool failedToAllocate(const Job &job) {
  return job.failure() && job.failure()->kind == process::Exit::Kind::OutOfMemory;
}

bool isFaulty(const Job &job) {
  return job.failure() && !failedToAllocate(job) &&
         (errorOf(job) == nullptr || errorOf(job)->kind() == ErrorKind::Internal);
}

/// What the engines themselves say, those that lead the portfolio first.
std::vector<std::string> causesIn(const std::vector<Job> &jobs, bool atALimit) {
  constexpr std::size_t mostCauses = 2;
  std::vector<std::string> causes;
  std::set<std::string> heard;
  for (const Job &job : jobs) {
    const bool speaks = job.undecided() || (atALimit && &job == &jobs.front() && !job.progress().empty());
    if (speaks && heard.insert(job.attempt().engine).second)
      addOnce(causes, job.undecided().value_or(job.progress()));
  }
  if (causes.empty() && !atALimit)
    for (const Job &job : jobs)
      addOnce(causes, job.attempt().engine + ": " + job.trial().result);
  causes.resize(std::min(causes.size(), atALimit ? 1 : mostCauses));
  // Engines often stop for the same cause, after which the search also says how far it got.
  if (causes.size() > 1 && llvm::StringRef(causes.front()).contains(causes.back()))
    causes.pop_back();
  return causes;
}

/// Where an engine says that it got no further. The provers know better than the search.
std::optional<ir::Location> obstacleIn(const ir::Program &program, const std::vector<Job> &jobs) {
  for (const bool isSearch : {false, true})
    for (const Job &job : jobs)
      if ((job.attempt().engine == searchEngine.name) == isSearch)
        if (const std::optional<ir::Location> place = placeNamedIn(job.trial().result, program))
          return place;
  return std::nullopt;
}

/// The one thing that is most likely to help.
std::string adviceFor(const Setting &setting, const Obstacles &obstacles, const std::optional<Gap> &gap,
                      const std::optional<Enclosure> &stuck) {
  const VerifyOptions &options = setting.options;
  if (obstacles.invalidAccess)
    return "check valid-deref and valid-free too (--property valid-deref,valid-free) to see that access";
  if (gap && gap->lacksBody)
    return "add the file that defines the function, or one with a stub that does what the function may do";
  if (gap)
    return "unheap does not model what happens at " + setting.problem.program.describe(gap->location) +
           "; rule that case out with assume() or a precondition, or put a stub in its place";
  if (obstacles.killedForMemory > 0)
    return "allow more than " + bytesText(obstacles.memoryLimitBytes) + " with --memory-limit";
  if (options.engine != autoEngine)
    return "--engine auto tries the other engines too";
  if (options.bound.value_or(0) > 1)
    return "a smaller bound, such as --bound " + std::to_string(*options.bound / 2) + ", has fewer runs";
  if (!options.bound && stuck && stuck->takesHints)
    return std::string("say what holds there, in ") +
           (stuck->isLoop ? "/*@ loop invariant ...; */ before the loop" : "/*@ ensures ...; */ before the function") +
           ", or settle for the runs of --bound 5";
  if (!options.bound && hasRepetition(setting.problem.program))
    return "--bound 5 checks every run of up to 5 rounds of each loop";
  return obstacles.timedOut ? "allow more time with --timeout" : "check one --property at a time";
}

/// The properties that some statement could violate.
ir::PropertySet propertiesAtStake(const ir::Program &program) {
  ir::PropertySet atStake;
  const auto note = [&](const ir::Stmt &statement) {
    if (const auto *assertion = statement.as<ir::Assert>())
      atStake.insert(assertion->property);
    else if (statement.is<ir::AssertPredicate>())
      atStake.insert(ir::Property::UnreachCall);
    else if (statement.is<ir::Load>() || statement.is<ir::Store>() || statement.is<ir::Copy>() ||
             statement.is<ir::Fill>())
      atStake.insert(ir::Property::ValidDeref);
    else if (statement.is<ir::Free>() || statement.is<ir::Measure>())
      atStake.insert(ir::Property::ValidFree);
    else if (const auto *allocation = statement.as<ir::Allocate>();
             allocation && allocation->storage == ir::Storage::Heap)
      atStake.insert({ir::Property::ValidMemtrack, ir::Property::ValidMemcleanup});
  };
  for (const ir::Function &function : program.functions)
    ir::forEachStatement(function.body, note);
  return atStake;
}

} // namespace

std::string timeoutReason(double seconds) { return "timeout after " + secondsText(seconds); }

std::string memoryReason(std::uint64_t limitBytes) { return "out of memory (limit " + bytesText(limitBytes) + ")"; }

Verdict explainUnknown(const Setting &setting, const std::vector<Job> &jobs, const Obstacles &obstacles) {
  if (!jobs.empty() && llvm::all_of(jobs, refusedTheProgram))
    throw Error(*errorOf(jobs.front()));

  std::vector<std::string> parts;
  if (obstacles.timedOut)
    parts.push_back(timeoutReason(setting.options.timeoutSeconds));
  else if (obstacles.killedForMemory > 0)
    parts.push_back(memoryReason(obstacles.memoryLimitBytes));
  else if (llvm::any_of(jobs, failedToAllocate))
    parts.emplace_back("out of memory");
  const auto finderOfGap = llvm::find_if(jobs, [](const Job &job) { return job.gap().has_value(); });
  if (obstacles.invalidAccess)
    parts.push_back("no violation was found, but an invalid access rules out a proof: " +
                    eventText(*obstacles.invalidAccess));
  else if (finderOfGap != jobs.end())
    parts.push_back(eventText(*finderOfGap->gap()));
  else
    llvm::append_range(parts, causesIn(jobs, !parts.empty()));

  Verdict verdict{
      .outcome = Outcome::Unknown, .reason = llvm::join(parts, "; "), .invalidAccess = obstacles.invalidAccess};
  if (setting.isProbe)
    return verdict;
  const ir::Program &program = setting.problem.program;
  std::string accounts = verdict.reason + "\n";
  for (const Job &job : jobs)
    accounts += job.trial().result + "\n";
  const std::optional<Gap> gap = obstacles.invalidAccess ? std::nullopt : findGap(setting.problem, accounts);
  if (gap && verdict.reason.find(gap->reason) == std::string::npos)
    verdict.reason += "; " + eventText(eventAt(program, gap->location, gap->reason));
  const std::optional<Enclosure> stuck = gap ? enclosureOf(program, gap->location, /*wantsLoop=*/false)
                                             : enclosureOf(program, obstacleIn(program, jobs), /*wantsLoop=*/true);
  if (stuck)
    verdict.stuck = stuck->event;
  verdict.notes = {adviceFor(setting, obstacles, gap, stuck)};
  if (llvm::any_of(jobs, isFaulty))
    verdict.notes.emplace_back(
        "an attempt crashed or failed; that is a fault in unheap or its solver, and worth reporting");
  return verdict;
}

bool hasNothingToCheck(const engine::Problem &problem) {
  const ir::PropertySet atStake = propertiesAtStake(problem.program);
  return llvm::none_of(problem.properties.members(), [&](ir::Property property) { return atStake.contains(property); });
}

std::optional<std::string> noteOnNothingToCheck(const engine::Problem &problem) {
  if (hasNothingToCheck(problem))
    return "there is nothing to check: no statement of this program could violate what was asked";
  if (problem.properties.contains(ir::Property::UnreachCall) &&
      !propertiesAtStake(problem.program).contains(ir::Property::UnreachCall))
    return "the program has no assertion, so unreach-call has nothing to check";
  return std::nullopt;
}

} // namespace unheap::verify
