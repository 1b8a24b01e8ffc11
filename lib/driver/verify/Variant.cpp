#include "Variant.h"

#include "unheap/ir/Walk.h"
#include "unheap/system/Run.h"

namespace unheap::verify {
namespace {

ir::Block edited(const ir::Block &block, Edit edit) {
  ir::Block out;
  for (const ir::Stmt &statement : block)
    if (const auto *branch = statement.as<ir::If>())
      edit(statement,
           {ir::If{branch->condition, edited(branch->whenTrue, edit), edited(branch->whenFalse, edit)},
            statement.location},
           out);
    else if (const auto *loop = statement.as<ir::Loop>())
      edit(statement, {ir::Loop{edited(loop->body, edit)}, statement.location}, out);
    else
      edit(statement, statement, out);
  return out;
}

process::Clock::time_point inSeconds(double seconds) {
  return process::Clock::now() + std::chrono::ceil<process::Clock::duration>(process::Seconds(seconds));
}

} // namespace

ir::Program variantOf(const ir::Program &program, Edit edit) {
  ir::Program variant = program;
  for (const ir::FunctionId id : program.functions.ids())
    variant.functions[id].body = edited(program.functions[id].body, edit);
  return variant;
}

std::vector<const ir::Function *> calledFunctions(const ir::Program &program) {
  std::set<ir::FunctionId> reached;
  for (std::vector waiting{program.start}; !waiting.empty();) {
    const ir::FunctionId caller = waiting.back();
    waiting.pop_back();
    forEachStatement(program.functions[caller].body, [&](const ir::Stmt &statement) {
      if (const auto *call = statement.as<ir::Call>(); call != nullptr && reached.insert(call->callee).second)
        waiting.push_back(call->callee);
    });
  }
  std::vector<const ir::Function *> functions;
  for (const ir::FunctionId id : reached)
    if (!program.functions[id].isLibrary)
      functions.push_back(&program.functions[id]);
  return functions;
}

std::string resultWithin(double seconds, const std::function<std::string()> &work) {
  std::string result;
  process::Child child([&](const process::Channel &channel) { channel.send(work()); });
  process::supervise(child, {.time = process::Seconds(seconds)},
                     [&](std::string message) { result = std::move(message); });
  return result;
}

Prober::Prober(const Budget &budget, Engine engine, double seconds) : budget_(budget), engine_(engine) {
  budget_.deadline = std::min(inSeconds(seconds), budget.deadline.value_or(process::Clock::time_point::max()));
}

double Prober::secondsLeft() const { return process::Seconds(*budget_.deadline - process::Clock::now()).count(); }

Verdict Prober::decide(const engine::Problem &variant, double seconds) const {
  // Little time is to be had, and the search must not take it all.
  constexpr double longestHeadStart = 0.05;
  if (secondsLeft() <= 0)
    return {};
  Budget share = budget_;
  share.deadline = std::min(*budget_.deadline, inSeconds(seconds));
  const VerifyOptions options{.engine = engine_};
  std::vector<Entrant> entrants = portfolioFor(variant.properties, options);
  for (Entrant &entrant : entrants)
    entrant.share.headStart = std::min(entrant.share.headStart, longestHeadStart);
  try {
    const Hooks hooks;
    return runPortfolio({variant, options, hooks, /*isProbe=*/true}, entrants, share).verdict;
  } catch (const Error &) {
    return {};
  }
}

} // namespace unheap::verify
