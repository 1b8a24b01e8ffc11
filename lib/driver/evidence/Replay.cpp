#include "Recorder.h"
#include "Replaying.h"

namespace unheap::evidence {
namespace {

std::string whyNoCounterexample(const ir::Program &program, const interp::Outcome &outcome) {
  std::string place = outcome.location.line == 0 ? "" : " at " + program.describe(outcome.location);
  switch (outcome.ending) {
  case interp::Ending::Finished:
    return "the run ends without a violation";
  case interp::Ending::Blocked:
    return "the run does not get past an assumption" + place;
  case interp::Ending::Violated:
    return "the violation" + place + " depends on a value that is not modelled";
  case interp::Ending::GaveUp:
    return "the run cannot be followed" + place + ": " + outcome.reason;
  case interp::Ending::Overflowed:
    return "the run overflows a signed integer" + place;
  case interp::Ending::Invalid:
    return "the run makes an invalid access" + place;
  case interp::Ending::OutOfSteps:
    break;
  }
  return "the run takes more than " + std::to_string(longestReplay) + " steps";
}

} // namespace

Replay replay(const ir::Program &program, ir::PropertySet properties, const interp::Inputs &inputs) {
  interp::Interpreter interpreter(program);
  interp::RunOptions options{.properties = properties, .maxSteps = longestReplay};
  interp::Outcome outcome = runToViolation(interpreter, inputs, options);
  if (!outcome.isCounterexample())
    return {std::nullopt, whyNoCounterexample(program, outcome)};

  interp::Inputs shrunk = shrink(interpreter, outcome, properties);
  if (shrunk != outcome.inputs)
    outcome = runToViolation(interpreter, shrunk, options);
  Recorder recorder(program, outcome.violation->step);
  options.maxSteps = outcome.violation->step;
  options.observer = &recorder;
  interpreter.run(shrunk, options);
  return {recorder.take(), {}};
}

} // namespace unheap::evidence
