#include "Engines.h"

#include "unheap/driver/verify/Proofs.h"
#include "unheap/engines/horn/Horn.h"
#include "unheap/engines/learn/Learn.h"
#include "unheap/engines/search/Search.h"
#include "unheap/system/Run.h"

#include <llvm/ADT/StringExtras.h>

#include <csignal>
#include <sys/time.h>

namespace unheap::differential {
namespace {

constexpr search::Effort searchEffort{20'000, 150'000};
constexpr std::uint64_t forgedBound = 4;

void limitCpuTime(double seconds) {
  auto microseconds = static_cast<long>(seconds * 1e6);
  itimerval timer{.it_value = {microseconds / 1'000'000, microseconds % 1'000'000}};
  setitimer(ITIMER_PROF, &timer, nullptr);
}

void sendAnswer(const engine::Problem &problem, const engine::Answer &answer, const process::Channel &channel) {
  if (const auto *inputs = std::get_if<interp::Inputs>(&answer)) {
    std::string text = "unsafe";
    for (Integer value : inputs->values)
      text += " " + toString(value);
    channel.send(text);
  } else if (const auto *proof = std::get_if<proof::Proof>(&answer)) {
    channel.send("safe");
    proof::Proof copy = *proof;
    if (auto rejection = verify::checkProof(problem.program, problem.properties, copy).rejection)
      channel.send("rejected " + *rejection);
  }
}

void receive(const std::string &message, Opinion &opinion) {
  auto [word, rest] = llvm::StringRef(message).split(' ');
  if (word == "rejected") {
    opinion.rejection = rest.str();
    return;
  }
  opinion.kind = word == "safe" ? Opinion::Kind::Safe : Opinion::Kind::Unsafe;
  for (llvm::StringRef number : llvm::split(rest, ' '))
    if (std::optional<Integer> value = parseInteger(number))
      opinion.inputs.push_back(*value);
}

Opinion ask(Opinion opinion, double cpuSeconds, const process::Child::Body &body) {
  process::Child child([&](const process::Channel &channel) {
    limitCpuTime(cpuSeconds);
    body(channel);
  });
  process::Exit exit = process::supervise(child, {}, [&](const std::string &message) { receive(message, opinion); });
  bool ranOutOfTime = exit.kind == process::Exit::Kind::Signalled && exit.code == SIGPROF;
  if (ranOutOfTime && opinion.kind == Opinion::Kind::Unknown)
    opinion.kind = Opinion::Kind::OutOfTime;
  bool metLimit = exit.error && exit.error->kind() == ErrorKind::Unsupported;
  if (!exit.succeeded() && !ranOutOfTime && !metLimit && opinion.kind != Opinion::Kind::Safe) {
    opinion.kind = Opinion::Kind::Failure;
    opinion.detail += " " + exit.describe();
  }
  return opinion;
}

} // namespace

Opinion askSearch(const engine::Problem &problem, std::uint64_t seed, double cpuSeconds) {
  return ask({.engine = "search"}, cpuSeconds, [&](const process::Channel &channel) {
    // Without random runs half of the time, or they would leave few bugs for symbolic execution to miss.
    search::Effort effort{seed % 2 == 0 ? 1 : searchEffort.randomSteps, searchEffort.symbolicSteps};
    sendAnswer(problem, search::decide(problem, effort, {}), channel);
  });
}

std::vector<Opinion> askProvers(const engine::Problem &problem, std::uint64_t seed, bool isKnownUnsafe,
                                double cpuSeconds) {
  std::vector<Opinion> opinions;
  auto askOneOf = [&](const std::vector<engine::Attempt> &attempts) {
    const engine::Attempt &attempt = attempts[seed / 3 % attempts.size()];
    opinions.push_back(
        ask({.engine = attempt.engine, .detail = attempt.description}, cpuSeconds,
            [&](const process::Channel &channel) { sendAnswer(problem, attempt.run(problem, {}), channel); }));
  };
  askOneOf({{.engine = "search", .description = "unrolling", .run = search::unrollUntilDecided}});
  if (isKnownUnsafe || seed % 2 == 0)
    askOneOf(horn::attempts(problem.properties, std::nullopt));
  // The learner must not be saved by its examples.
  if (isKnownUnsafe || seed % 2 == 1)
    askOneOf(learn::attempts({.withholdFailingRuns = true}));
  if (isKnownUnsafe)
    opinions.push_back(ask({.engine = "forged bound"}, cpuSeconds, [&](const process::Channel &channel) {
      proof::Proof forgery{problem.properties, proof::BoundProof{forgedBound}};
      if (!check::checkProof(problem.program, problem.properties, forgery).rejection)
        channel.send("safe");
    }));
  if (isKnownUnsafe)
    opinions.push_back(ask({.engine = "empty summaries"}, cpuSeconds, [&](const process::Channel &channel) {
      proof::InvariantProof forgery;
      for (const ir::Function &function : problem.program.functions)
        forgery.summaries.push_back({function.name});
      if (!check::checkProof(problem.program, problem.properties, {problem.properties, forgery}).rejection)
        channel.send("safe");
    }));
  return opinions;
}

} // namespace unheap::differential
