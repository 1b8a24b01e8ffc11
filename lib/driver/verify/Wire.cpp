#include "Wire.h"

#include "unheap/support/Error.h"
#include "unheap/support/Overloaded.h"

namespace unheap::verify {
namespace {

using Fields = std::vector<std::string>;

/// Each field is its length, a colon, and its bytes.
std::string pack(const Fields &fields) {
  std::string bytes;
  for (const std::string &field : fields)
    bytes += std::to_string(field.size()) + ":" + field;
  return bytes;
}

Fields unpack(std::string_view bytes) {
  Fields fields;
  while (!bytes.empty()) {
    const std::size_t colon = bytes.find(':');
    const Integer length = parseInteger(bytes.substr(0, colon)).value_or(-1);
    if (colon == std::string_view::npos || length < 0 || length >= bytes.size() - colon)
      internalError("a child process sent a garbled message");
    fields.emplace_back(bytes.substr(colon + 1, length));
    bytes.remove_prefix(colon + 1 + length);
  }
  return fields;
}

std::string packIntegers(const std::vector<Integer> &values) {
  Fields fields;
  for (Integer value : values)
    fields.push_back(toString(value));
  return pack(fields);
}

std::vector<Integer> unpackIntegers(std::string_view bytes) {
  std::vector<Integer> values;
  for (const std::string &field : unpack(bytes))
    values.push_back(parseInteger(field).value());
  return values;
}

std::string packOptional(const std::optional<std::string> &text) { return text ? pack({*text}) : ""; }

std::optional<std::string> unpackOptional(std::string_view bytes) {
  return bytes.empty() ? std::nullopt : std::optional(unpack(bytes).at(0));
}

std::string packAssumptions(const std::vector<ir::Assumption> &assumptions) {
  Fields fields;
  for (const ir::Assumption &assumption : assumptions)
    fields.push_back(pack({assumption.text, assumption.isMemorySafety ? "1" : ""}));
  return pack(fields);
}

std::vector<ir::Assumption> unpackAssumptions(std::string_view bytes) {
  std::vector<ir::Assumption> assumptions;
  for (const std::string &packed : unpack(bytes)) {
    const Fields fields = unpack(packed);
    assumptions.push_back({fields.at(0), !fields.at(1).empty()});
  }
  return assumptions;
}

} // namespace

std::string packProofText(const std::string &text) { return "P" + text; }

std::string packAnswer(const engine::Answer &answer) {
  return std::visit(Overloaded{
                        [](const proof::Proof &proof) { return packProofText(proof::serialise(proof)); },
                        [](const interp::Inputs &inputs) {
                          return "I" + pack({packIntegers(inputs.values), packIntegers(inputs.uninitialised),
                                             inputs.reusesAddresses ? "1" : ""});
                        },
                        [](const engine::UncheckedClaim &claim) { return "C" + packAssumptions(claim.assumptions); },
                        [](const engine::Undecided &undecided) { return "U" + undecided.reason; },
                    },
                    answer);
}

std::optional<std::string> undecidedReason(std::string_view bytes) {
  return bytes.starts_with('U') ? std::optional<std::string>(bytes.substr(1)) : std::nullopt;
}

engine::Answer unpackAnswer(std::string_view bytes) {
  if (bytes.starts_with('P'))
    return proof::parseProof(bytes.substr(1), {});
  if (bytes.starts_with('I')) {
    const Fields lists = unpack(bytes.substr(1));
    return interp::Inputs{unpackIntegers(lists.at(0)), unpackIntegers(lists.at(1)), !lists.at(2).empty()};
  }
  if (bytes.starts_with('C'))
    return engine::UncheckedClaim{unpackAssumptions(bytes.substr(1))};
  return engine::Undecided{undecidedReason(bytes).value()};
}

std::string packEvent(const Event &event) {
  return pack({event.file, packIntegers({event.line, event.column}), event.message});
}

Event unpackEvent(std::string_view bytes) {
  const Fields fields = unpack(bytes);
  const std::vector<Integer> place = unpackIntegers(fields.at(1));
  return {fields.at(0), static_cast<std::uint32_t>(place.at(0)), static_cast<std::uint32_t>(place.at(1)), fields.at(2)};
}

std::string packResult(const Result &result) {
  Fields exhibits;
  for (const Exhibit &exhibit : result.exhibits)
    exhibits.push_back(pack({exhibit.path, exhibit.text, pack(exhibit.warnings)}));
  return pack({toJson(result.verdict), packOptional(result.proof), pack(exhibits),
               packOptional(result.savedProofRejection), pack(result.sources)});
}

Result unpackResult(std::string_view bytes) {
  const Fields fields = unpack(bytes);
  Result result{parseVerdict(fields.at(0), {}),
                unpackOptional(fields.at(1)),
                {},
                unpackOptional(fields.at(3)),
                unpack(fields.at(4))};
  for (const std::string &packed : unpack(fields.at(2))) {
    const Fields exhibit = unpack(packed);
    result.exhibits.push_back({exhibit.at(0), exhibit.at(1), unpack(exhibit.at(2))});
  }
  return result;
}

} // namespace unheap::verify
