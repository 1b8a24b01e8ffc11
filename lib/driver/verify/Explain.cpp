#include "Explain.h"

#include "Words.h"
#include "unheap/ir/Walk.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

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
  for (const Job &job : jobs)
    if (job.undecided())
      addOnce(causes, *job.undecided());
    else if (atALimit && &job == &jobs.front() && !job.progress().empty())
      addOnce(causes, job.progress());
  if (causes.empty() && !atALimit)
    for (const Job &job : jobs)
      addOnce(causes, job.attempt().engine + ": " + job.trial().result);
  causes.resize(std::min(causes.size(), atALimit ? 1 : mostCauses));
  // Engines often stop for the same cause, after which the search also says how far it got.
  if (causes.size() > 1 && llvm::StringRef(causes.front()).contains(causes.back()))
    causes.pop_back();
  return causes;
}

/// Engines quote the statement that stopped them. The advice about it makes sense only beside that quotation.
bool quotesMissingBody(llvm::StringRef reason, const ir::Program &program) {
  bool found = false;
  for (const ir::Function &function : program.functions)
    ir::forEachStatement(function.body, [&](const ir::Stmt &statement) {
      const auto *giveUp = statement.as<ir::GiveUp>();
      found |= giveUp != nullptr && giveUp->lacksBody && reason.contains(giveUp->reason);
    });
  return found;
}

std::vector<std::string> adviceFor(const Setting &setting, const std::vector<Job> &jobs, const Obstacles &obstacles,
                                   const std::string &reason) {
  std::vector<std::string> advice;
  if (obstacles.invalidAccess)
    advice.emplace_back("check valid-deref and valid-free too (--property valid-deref,valid-free) to see that access");
  else if (obstacles.timedOut)
    advice.emplace_back("allow more time with --timeout, check one --property at a time, or bound the inputs with "
                        "assume(), so that the search can explore every path");
  if (obstacles.killedForMemory > 0)
    advice.emplace_back("allow more than " + bytesText(obstacles.memoryLimitBytes) + " with --memory-limit");
  if (quotesMissingBody(reason, setting.problem.program))
    advice.emplace_back(
        "add the file that defines the function, or one with a stub that does what the function may do");
  if (setting.options.engine != autoEngine)
    advice.emplace_back("--engine auto tries the other engines too");
  if (llvm::any_of(jobs, isFaulty))
    advice.emplace_back("an attempt crashed or failed; that is a fault in unheap or its solver, and worth reporting");
  return advice;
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
  if (obstacles.invalidAccess)
    parts.push_back("no violation was found, but an invalid access rules out a proof: " +
                    eventText(*obstacles.invalidAccess));
  else
    llvm::append_range(parts, causesIn(jobs, !parts.empty()));

  Verdict verdict{
      .outcome = Outcome::Unknown, .reason = llvm::join(parts, "; "), .invalidAccess = obstacles.invalidAccess};
  verdict.notes = adviceFor(setting, jobs, obstacles, verdict.reason);
  return verdict;
}

std::optional<std::string> noteOnNothingToCheck(const engine::Problem &problem) {
  const ir::PropertySet atStake = propertiesAtStake(problem.program);
  if (llvm::none_of(problem.properties.members(), [&](ir::Property property) { return atStake.contains(property); }))
    return "there is nothing to check: no statement of this program could violate what was asked";
  if (problem.properties.contains(ir::Property::UnreachCall) && !atStake.contains(ir::Property::UnreachCall))
    return "the program has no assertion, so unreach-call has nothing to check";
  return std::nullopt;
}

} // namespace unheap::verify
