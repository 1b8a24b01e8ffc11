#pragma once

#include "unheap/driver/verify/Verify.h"
#include "unheap/rewrite/emit/Emit.h"

namespace unheap::batch {

/// One way to treat every task.
struct Configuration {
  /// Without one, the engine and the encoding name it, and its results replace those of any other such configuration.
  std::optional<std::string> name;
  verify::VerifyOptions verify;
  /// Encode the tasks for this target instead of verifying them.
  std::optional<emit::Target> target;
};

std::string nameOf(const Configuration &configuration);

/// The options that bear on a result, as the command line spells them.
std::string describe(const Configuration &configuration, const task::InputOptions &input);

/// The configurations of `paper`, `engines` or `extensions`, with the limits of `base`. Throws a usage `Error` for any
/// other name, and for a `base` that already says what the preset varies.
std::vector<Configuration> presetNamed(std::string_view name, const Configuration &base);

std::string_view nameOf(emit::Target target);

} // namespace unheap::batch
