#pragma once

#include "unheap/kernel/proof/Proof.h"

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace unheap::witness {

struct Place {
  std::string file;
  std::uint32_t line = 0;
  std::uint32_t column = 0; ///< 0 when unknown.
  std::string function;
};

/// The return from a nondet call.
struct NondetResult {
  std::string callee;
  std::uint32_t startLine = 0;
  Place end;              ///< The closing parenthesis.
  std::string constraint; ///< On `\result`.
};

/// What every witness says of its task and its producer.
struct Metadata {
  struct InputFile {
    std::string path;
    std::string digest;
  };
  std::vector<InputFile> files;
  std::string specification; ///< A property file's lines.
  ir::DataModel dataModel = ir::DataModel::LP64;
  std::string producerVersion;
  std::string creationTime;
};

/// What a violation witness says, in either format.
struct ViolationPath : Metadata {
  std::vector<NondetResult> results;
  Place target;
};

std::string toYaml(const ViolationPath &path);
std::string toGraphMl(const ViolationPath &path);

struct LoopInvariant {
  ir::Location location;
  std::string function;
  std::string text; ///< In C.
};

/// One for each loop of the user's.
std::vector<LoopInvariant> loopInvariantsOf(const ir::Program &program, const proof::Proof &proof);

/// What a correctness witness says.
struct InvariantSet : Metadata {
  std::vector<std::pair<Place, std::string>> invariants;
};

std::string toYaml(const InvariantSet &set);

/// Nothing if `place` is not in the text.
std::optional<std::size_t> offsetOf(std::string_view source, const Place &place);

/// Where the statement or full expression around `place` starts in the C text. Nothing if `place` is not in the text.
std::optional<Place> startOfStatement(std::string_view source, const Place &place);

} // namespace unheap::witness
