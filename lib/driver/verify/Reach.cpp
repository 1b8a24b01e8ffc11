#include "Reach.h"

#include <llvm/ADT/STLExtras.h>

#include <deque>

namespace unheap::verify {

void Runs::statement(const ir::Stmt &statement, const interp::State &state) {
  branch(statement, true, state);
  if (const auto *assumption = statement.as<ir::Assume>()) {
    const Deed deed{&statement,
                    state.evaluate(assumption->condition).number != 0 ? Question::Kind::Passes : Question::Kind::Fails};
    if (!seen_.contains(deed))
      new_.push_back(deed);
  }
  if (const auto *havoc = statement.as<ir::Havoc>(); havoc != nullptr && havoc->origin == ir::Origin::Unmodelled)
    unmodelled_ = {state.location(), havoc->source};
}

void Runs::branch(const ir::Stmt &statement, bool, const interp::State &) {
  last_ = &statement;
  if (met_.insert(&statement).second)
    new_.emplace_back(&statement, Question::Kind::Reaches);
}

std::uint64_t Runs::run(interp::Source &source, std::uint64_t maxSteps) {
  new_.clear();
  unmodelled_.reset();
  ir::PropertySet properties = problem_.properties;
  properties.erase(ir::Property::ValidMemtrack); // It is slow to check, and changes no run that is safe.
  const interp::Outcome outcome = interpreter_.run(source, {properties, maxSteps, /*passInvalidAccesses=*/false, this});
  if (!gap_ && outcome.ending == interp::Ending::GaveUp && !outcome.dependsOnUnmodelled)
    gap_ = {outcome.location, outcome.reason};
  else if (!gap_ && outcome.dependsOnUnmodelled && outcome.ending == interp::Ending::Violated)
    gap_ = unmodelled_;
  if (outcome.dependsOnUnmodelled) {
    for (const Deed &deed : new_)
      met_.erase(deed.first);
  } else {
    seen_.insert(new_.begin(), new_.end());
  }
  endings_.push_back({outcome.ending, last_, outcome.location});
  return outcome.steps;
}

void Runs::sample(llvm::function_ref<bool()> hasSeenEnough) {
  constexpr unsigned mostRuns = 2'000;
  constexpr std::uint64_t mostSteps = 1'000'000;
  const std::vector<Integer> constants = interp::constantsOf(problem_.program);
  std::uint64_t steps = 0;
  for (unsigned seed = 0; seed < mostRuns && steps < mostSteps && !hasSeenEnough(); ++seed) {
    interp::RandomSource source(constants, seed, {.scale = 3 + seed % 32, .extremes = seed % 4 == 3});
    steps += run(source, seed % 32 == 16 ? 300'000 : 5'000);
  }
}

bool Runs::answerFromRuns(llvm::ArrayRef<Question *> questions) const {
  for (Question *question : questions)
    if (question->statements.empty())
      question->answer = false;
    else if (!question->answer && llvm::any_of(question->statements, [&](const ir::Stmt *each) {
               return seen_.contains({each, question->kind});
             }))
      question->answer = true;
  return llvm::all_of(questions, [](const Question *question) { return question->answer.has_value(); });
}

/// It fails where the answer to a question is yes, with the question's position for its message.
ir::Program Runs::variantFor(llvm::ArrayRef<Question *> open) const {
  std::multimap<const ir::Stmt *, std::size_t> asked;
  for (auto [index, question] : llvm::enumerate(open))
    for (const ir::Stmt *each : question->statements)
      asked.emplace(each, index);
  return variantOf(problem_.program, [&](const ir::Stmt &original, ir::Stmt copy, ir::Block &out) {
    for (const std::size_t index : llvm::make_second_range(llvm::make_range(asked.equal_range(&original)))) {
      const Question::Kind kind = open[index]->kind;
      const ir::Expr fails = kind == Question::Kind::Reaches  ? ir::boolean(true)
                             : kind == Question::Kind::Passes ? original.as<ir::Assume>()->condition
                                                              : !original.as<ir::Assume>()->condition;
      out.emplace_back(ir::Assert{!fails, ir::Property::UnreachCall, std::to_string(index)}, original.location);
    }
    if (const auto *assertion = copy.as<ir::Assert>();
        assertion != nullptr && assertion->property == ir::Property::UnreachCall)
      copy = {ir::Assume{assertion->condition}, original.location};
    out.push_back(std::move(copy));
  });
}

void Runs::answer(llvm::ArrayRef<Question *> questions, const Prober &prober) {
  constexpr std::uint64_t longestRun = 10'000'000;
  sample([&] { return answerFromRuns(questions); });
  // One question that is too hard must not cost the answers to the others, so those are then asked one by one.
  std::deque<std::vector<Question *>> groups{questions.vec()};
  for (; !answerFromRuns(questions) && !groups.empty() && prober.secondsLeft() > 0; groups.pop_front()) {
    std::vector<Question *> &open = groups.front();
    std::erase_if(open, [](const Question *question) { return question->answer.has_value(); });
    if (open.empty())
      continue;
    const ir::Program variant = variantFor(open);
    const Verdict verdict = prober.decide({variant, {ir::Property::UnreachCall}},
                                          prober.secondsLeft() / (groups.size() + (open.size() > 1 ? 1 : 0)));
    std::size_t index = 0;
    if (verdict.violation && !verdict.invalidAccess &&
        !llvm::StringRef(verdict.violation->event.message).getAsInteger(10, index)) {
      open.at(index)->answer = true;
      interp::ListSource source({verdict.violation->inputs});
      run(source, longestRun);
      groups.push_back(open);
    } else if (verdict.outcome == Outcome::Safe) {
      for (Question *question : open)
        question->answer = false;
    } else if (open.size() > 1) {
      for (Question *question : open)
        groups.push_back({question});
    }
  }
}

} // namespace unheap::verify
