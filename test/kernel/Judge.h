#pragma once

#include "common/Source.h"
#include "unheap/kernel/check/Checker.h"

#include <gmock/gmock.h>

namespace unheap::test {

using proof::InvariantProof;
using testing::HasSubstr;

inline constexpr const char *accepted = "accepted";

/// The condition that the proof fails, once it has been saved and read again.
inline std::string judge(std::string_view source, const InvariantProof &proof,
                         ir::PropertySet properties = {ir::Property::UnreachCall}) {
  ir::Program program = programOf(source, {.clearDeadPointers = properties.contains(ir::Property::ValidMemtrack)});
  return check::checkProof(program, properties, proof::parseProof(proof::serialise({properties, proof}), "proof"))
      .rejection.value_or(accepted);
}

/// The text with `filling` in the place of its `@`.
inline std::string with(std::string text, const std::string &filling) {
  return text.replace(text.find('@'), 1, filling);
}

} // namespace unheap::test
