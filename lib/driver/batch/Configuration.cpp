#include "unheap/driver/batch/Configuration.h"

#include "unheap/support/Error.h"

#include <llvm/Support/Format.h>
#include <llvm/Support/raw_ostream.h>

namespace unheap::batch {
namespace {

using encode::Encoding;
using verify::Engine;
using NamedEncodings = std::vector<std::pair<std::string, encode::EncodingOptions>>;

/// The columns of the paper's table: C is a cache of one entry, and T is tagging.
NamedEncodings paperEncodings() {
  return {{"R", {.encoding = Encoding::R}},
          {"R_C", {.encoding = Encoding::R, .cacheEntries = 1}},
          {"R_T", {.encoding = Encoding::R, .tag = true}},
          {"RW", {.encoding = Encoding::RW}},
          {"RW_T", {.encoding = Encoding::RW, .tag = true}},
          {"RW_CT", {.encoding = Encoding::RW, .cacheEntries = 1, .tag = true}},
          {"RWf", {.encoding = Encoding::RWf}},
          {"RWf_C", {.encoding = Encoding::RWf, .cacheEntries = 1}},
          {"RWf_T", {.encoding = Encoding::RWf, .tag = true}},
          {"RWf_CT", {.encoding = Encoding::RWf, .cacheEntries = 1, .tag = true}}};
}

/// The other encodings, and the paper's best with each extension that it does not measure.
NamedEncodings extensionEncodings() {
  return {{"RWm", {.encoding = Encoding::RWm}},
          {"space", {.encoding = Encoding::Space}},
          {"trace", {.encoding = Encoding::Trace}},
          {"RWf_CT+scope-vars", {.encoding = Encoding::RWf, .cacheEntries = 1, .tag = true, .scopeVariables = true}},
          {"RWf_CT+regions", {.encoding = Encoding::RWf, .cacheEntries = 1, .tag = true, .regions = true}},
          {"RWf_CT+drop",
           {.encoding = Encoding::RWf, .cacheEntries = 1, .tag = true, .dropInputs = true, .dropCounter = true}}};
}

std::vector<Configuration> withEachEncoding(const NamedEncodings &encodings, Configuration base) {
  if (!verify::takesEncoding(base.verify.engine))
    throw Error(ErrorKind::Usage, "this preset compares encodings, so it needs --engine horn, seahorn or tricera");
  if (base.verify.engine == verify::autoEngine)
    base.verify.engine = verify::hornEngine;
  std::vector<Configuration> configurations;
  for (const auto &[name, encoding] : encodings) {
    configurations.push_back(base);
    configurations.back().name = base.name ? *base.name + " " + name : name;
    configurations.back().verify.encoding = encoding;
  }
  return configurations;
}

std::vector<Configuration> withEachEngine(const Configuration &base) {
  if (base.target)
    throw Error(ErrorKind::Usage, "the preset 'engines' verifies, so it cannot go with --encode-only");
  std::vector<Configuration> configurations;
  for (Engine engine : verify::allEngines()) {
    if (!verify::isAutomatic(engine))
      continue;
    configurations.push_back(base);
    configurations.back().name = (base.name ? *base.name + " " : "") + std::string(engine.name);
    configurations.back().verify.engine = engine;
  }
  return configurations;
}

std::string methodOf(const Configuration &configuration) {
  std::string method(configuration.target ? nameOf(*configuration.target) : configuration.verify.engine.name);
  return configuration.verify.encoding ? method + " " + encode::describe(*configuration.verify.encoding) : method;
}

void describeInput(llvm::raw_ostream &out, const task::InputOptions &input) {
  for (const std::string &property : input.properties)
    out << " --property " << property;
  if (input.dataModel)
    out << " --data-model " << (input.dataModel == ir::DataModel::ILP32 ? "ILP32" : "LP64");
  if (input.entry)
    out << " --entry " << *input.entry;
  if (input.api)
    out << " --api " << *input.api;
  if (input.buildDirectory)
    out << " -p " << *input.buildDirectory;
  if (input.commandWith)
    out << " --command-with=" << *input.commandWith;
  for (const std::string &flag : input.droppedFlags)
    out << " --drop-flag=" << flag;
  for (const std::string &stub : input.stubs)
    out << " --stub " << stub;
  if (input.mallocMayFail)
    out << " --malloc-may-fail";
  if (input.assumePureExternals)
    out << " --assume-pure-externals";
  if (!input.clangArguments.empty())
    out << " --";
  for (const std::string &argument : input.clangArguments)
    out << " " << argument;
}

} // namespace

std::string_view nameOf(emit::Target target) {
  switch (target) {
  case emit::Target::TriCera:
    return "tricera";
  case emit::Target::SeaHorn:
    return "seahorn";
  case emit::Target::Chc:
    return "chc";
  case emit::Target::Normalized:
    return "normalized";
  }
  internalError("a target has no name");
}

std::string nameOf(const Configuration &configuration) { return configuration.name.value_or(methodOf(configuration)); }

std::string describe(const Configuration &configuration, const task::InputOptions &input) {
  const verify::VerifyOptions &options = configuration.verify;
  std::string text;
  llvm::raw_string_ostream out(text);
  if (configuration.target)
    out << "--target " << nameOf(*configuration.target);
  else
    out << "--engine " << options.engine.name;
  if (options.encoding)
    out << " --encoding " << encode::describe(*options.encoding);
  out << " --timeout " << llvm::format("%g", options.timeoutSeconds);
  if (options.memoryLimitBytes != 0)
    out << " --memory-limit " << llvm::format("%.9gMB", options.memoryLimitBytes / 1e6);
  if (options.bound)
    out << " --bound " << *options.bound;
  if (options.requireReached)
    out << " --require-reached";
  if (options.withholdFailingRuns)
    out << " --withhold-failing-runs";
  describeInput(out, input);
  return text;
}

std::vector<Configuration> presetNamed(std::string_view name, const Configuration &base) {
  if (base.verify.encoding)
    throw Error(ErrorKind::Usage, "a preset chooses its own encodings, so it takes no encoding options");
  if (name == "paper")
    return withEachEncoding(paperEncodings(), base);
  if (name == "extensions")
    return withEachEncoding(extensionEncodings(), base);
  if (name == "engines")
    return withEachEngine(base);
  throw Error(ErrorKind::Usage,
              "unknown preset '" + std::string(name) + "'; the presets are paper, extensions and engines");
}

} // namespace unheap::batch
