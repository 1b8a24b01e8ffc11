#pragma once

#include "unheap/api/Module.h"
#include "unheap/frontend/Frontend.h"

namespace unheap::api {

/// Finds out how the functions of `options.api` may be called. Throws an `Error` as `frontend::translate` does, and for
/// a header of which no function can be called.
Module readModule(const frontend::FrontendOptions &options, llvm::raw_ostream &diagnostics);

/// The function that a driver calls with the number and the truth of each candidate.
inline constexpr std::string_view probeFunction = "unheap_probe";

struct DriverOptions {
  /// The file that the driver goes into, from whose folder it finds the header. Empty for the current folder.
  std::string path;
  /// Lets the `main` of another file take the place of this one.
  bool isWeak = false;
  /// The operation before whose calls its candidates are probed.
  const Operation *probed = nullptr;
};

/// C whose `main` calls the module's functions in every order.
std::string writeDriver(const Module &module, const DriverOptions &options = {});

/// The driver followed by other C, whose system headers may declare the same names as the module's header.
std::string withDriver(const Module &module, const std::string &path, const std::string &text);

struct Translated {
  ir::Program program;
  frontend::Remarks remarks;
  std::optional<Module> module;
};

/// `frontend::translate`, with the driver if the options name a header.
Translated translate(const frontend::FrontendOptions &options, llvm::raw_ostream &diagnostics);
ir::Program translateWith(const frontend::FrontendOptions &options, const std::string &driver,
                          llvm::raw_ostream &diagnostics, frontend::Remarks *remarks = nullptr);

/// `frontend::digestOfSources`, with the header if the options name one.
std::string digestOfSources(const frontend::FrontendOptions &options);

} // namespace unheap::api
