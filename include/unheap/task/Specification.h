#pragma once

#include "unheap/ir/Property.h"

#include <set>
#include <string>

namespace unheap::task {

/// What is to be checked, as a property file or the values of `--property` state it.
struct Specification {
  ir::PropertySet properties;
  /// The function in a property file's `init(...)`. A property's name says nothing about it.
  std::optional<std::string> entry;
  /// Which of `reach_error`, `__VERIFIER_error` and `assert` violate unreach-call. None stands for all.
  std::set<std::string> errorCalls;
  bool operator==(const Specification &) const = default;
};

inline constexpr ir::PropertySet memorySafety{ir::Property::ValidDeref, ir::Property::ValidFree,
                                              ir::Property::ValidMemtrack};
inline constexpr ir::PropertySet allProperties{ir::Property::UnreachCall,     ir::Property::ValidDeref,
                                               ir::Property::ValidFree,       ir::Property::ValidMemtrack,
                                               ir::Property::ValidMemcleanup, ir::Property::NoOverflow};

/// Reads the decoded text of a property file; `path` is for messages. Throws a usage `Error` for malformed text, and
/// an unsupported one for a well-formed property that unheap does not check, such as termination.
Specification parsePropertyFile(std::string_view text, const std::string &path);
Specification readPropertyFile(const std::string &path);

/// Joins the values of `--property`: each is a name, names with commas between them, or a property file.
Specification specificationOf(const std::vector<std::string> &namesOrFiles);

/// The text of a property file that states `specification`.
std::string propertyFileText(const Specification &specification);

/// The value of `--property` that selects exactly these, as in `unreach-call,valid-memsafety`.
std::string nameOf(ir::PropertySet properties);

} // namespace unheap::task
