#include "SharedOptions.h"

#include "InputOptions.h"
#include "unheap/support/Error.h"

#include <llvm/ADT/StringExtras.h>

#include <charconv>
#include <cmath>

namespace unheap::tool {
namespace {

struct Unit {
  std::string_view suffix;
  double factor;
};

/// Reads a number that is not negative, and the unit after it.
double quantity(const std::string &text, std::initializer_list<Unit> units, const std::string &expected) {
  double number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  const std::string suffix = llvm::StringRef(end).trim().lower();
  if (error == std::errc() && std::isfinite(number) && number >= 0)
    for (const Unit &unit : units)
      if (unit.suffix == suffix)
        return number * unit.factor;
  throw Error(ErrorKind::Usage, "'" + text + "' is not " + expected);
}

double secondsIn(const std::string &text) {
  return quantity(text, {{"", 1}, {"s", 1}, {"ms", 0.001}, {"m", 60}, {"min", 60}, {"h", 3600}},
                  "a time, such as 30, 0.5 or 15min");
}

std::uint64_t bytesIn(const std::string &text) {
  constexpr double largest = 1e18;
  // A bare number is in megabytes, unless it is so large that it can only be a number of bytes.
  constexpr double mostMegabytes = 1e7;
  const double bytes = quantity(text,
                                {{"", 1e6},
                                 {"b", 1},
                                 {"k", 1e3},
                                 {"kb", 1e3},
                                 {"kib", 0x1p10},
                                 {"m", 1e6},
                                 {"mb", 1e6},
                                 {"mib", 0x1p20},
                                 {"g", 1e9},
                                 {"gb", 1e9},
                                 {"gib", 0x1p30}},
                                "a size, such as 2000, 512M or 2GB");
  const bool isInBytes = llvm::isDigit(text.back()) && bytes >= mostMegabytes * 1e6;
  return static_cast<std::uint64_t>(std::ceil(std::min(isInBytes ? bytes / 1e6 : bytes, largest)));
}

unsigned cacheEntriesIn(const std::string &text) {
  unsigned entries = 0;
  if (!llvm::to_integer(text, entries, 10) || entries > encode::maxCacheEntries)
    throw Error(ErrorKind::Usage,
                "'" + text + "' is not a number of entries from 0 to " + std::to_string(encode::maxCacheEntries));
  return entries;
}

void dropArguments(encode::EncodingOptions &options, const std::string &names) {
  using Flag = bool encode::EncodingOptions::*;
  for (llvm::StringRef name : llvm::split(names, ','))
    options.*choose<Flag>(name.trim().str(), {{"in", &encode::EncodingOptions::dropInputs},
                                              {"cnt", &encode::EncodingOptions::dropCounter}}) = true;
}

} // namespace

void rejectChoice(const std::string &text, const std::vector<std::string_view> &names) {
  std::string message = "'" + text + "' is not one of";
  for (std::string_view name : names)
    message += " " + std::string(name) + ",";
  message.pop_back();
  throw Error(ErrorKind::Usage, message);
}

void addInputOptions(const Command &command, task::InputOptions &options) {
  declareInputOptions(command.app(), options);
}

void addEncodingOptions(const Command &command, std::optional<encode::EncodingOptions> &options) {
  const auto chosen = [&options]() -> encode::EncodingOptions & { return options ? *options : options.emplace(); };
  const Command encoding = command.group("Encoding");
  encoding.value(
      "--encoding", "NAME",
      [=](const std::string &text) {
        using enum encode::Encoding;
        chosen().encoding = chooseByName(text, {R, RW, RWf, RWm, Space, Trace});
      },
      "R, RW, RWf, RWm, space or trace");
  encoding.flag(
      "--cache", "1", [=](const std::string &text) { chosen().cacheEntries = cacheEntriesIn(text); },
      "Keep the last N objects accessed in variables (default: 1)");
  encoding.flag("--tag", [=] { chosen().tag = true; }, "Pass the place of each read and write to the predicates");
  encoding.flag(
      "--scope-vars", [=] { chosen().scopeVariables = true; }, "Pass the variables in scope to the predicates");
  encoding.flag(
      "--regions", [=] { chosen().regions = true; }, "Give each disjoint part of the heap its own predicates");
  encoding.list(
      "--drop", "in,cnt", [=](const std::string &text) { dropArguments(chosen(), text); },
      "Leave these arguments out of the predicates: sound, but incomplete");
  encoding.value(
      "--inputs", "arrays|seed|history",
      [=](const std::string &text) {
        using enum encode::InputMode;
        chosen().inputs = choose<encode::InputMode>(
            text, {{"arrays", Arrays}, {"seed", Seed}, {"scalars", Scalars}, {"history", History}});
      },
      "How nondet calls become inputs (default: arrays)");
  encoding.flag("--no-merge", [=] { chosen().merge = false; }, "Keep every access to an object separate");
}

void addLimitOptions(const Command &command, verify::VerifyOptions &options) {
  const auto seconds = static_cast<unsigned>(options.timeoutSeconds);
  command.value(
      "--timeout", "SECONDS", [&](const std::string &text) { options.timeoutSeconds = secondsIn(text); },
      "Give up after this long; 0 means never (default: " + std::to_string(seconds) + ")");
  command.value(
      "--memory-limit", "SIZE", [&](const std::string &text) { options.memoryLimitBytes = bytesIn(text); },
      "For all processes together, in MB or as in 2GB (default: the free memory)");
}

void addEngineOptions(const Command &command, verify::VerifyOptions &options) {
  std::vector<std::pair<std::string_view, verify::Engine>> engines;
  std::string names;
  for (verify::Engine engine : verify::allEngines()) {
    names += (engines.empty() ? "" : ", ") + std::string(engine.name);
    engines.emplace_back(engine.name, engine);
  }
  command.value(
      "--engine", "NAME", [&options, engines](const std::string &text) { options.engine = choose(text, engines); },
      names + " (default: auto)");
  addLimitOptions(command, options);
  command.flag("--withhold-failing-runs", options.withholdFailingRuns, "Hide failing runs from the learner").hidden();
  addEncodingOptions(command, options.encoding);
}

} // namespace unheap::tool
