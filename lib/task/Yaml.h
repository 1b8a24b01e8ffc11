#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace unheap::task {

/// A YAML document as a tree. LLVM's own nodes can be read only once, and in order.
struct YamlNode {
  enum class Kind { Null, Scalar, List, Map };
  Kind kind = Kind::Null;
  std::string place; ///< `file:line:column`.
  std::string key;   ///< Within the enclosing map.
  std::string scalar;
  std::vector<YamlNode> children;

  /// A map's value, or null when the key is absent or has no value.
  const YamlNode *find(std::string_view name) const;
};

/// Throws a usage `Error` for malformed text, a repeated key, an alias, or deep nesting.
YamlNode parseYaml(std::string_view text, const std::string &path);

} // namespace unheap::task
