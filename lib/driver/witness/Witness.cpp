#include "unheap/driver/witness/Witness.h"

#include "Path.h"
#include "unheap/driver/witness/Position.h"
#include "unheap/frontend/Remarks.h"
#include "unheap/support/Digest.h"
#include "unheap/support/Error.h"
#include "unheap/support/TextFile.h"
#include "unheap/task/Task.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

#include <array>
#include <ctime>
#include <filesystem>
#include <limits>
#include <map>

namespace unheap::witness {
namespace {

using ir::Property;

bool isLeak(Property property) { return property == Property::ValidMemtrack || property == Property::ValidMemcleanup; }

std::string graphMlPathFor(const std::string &path) {
  return task::isTaskFile(path) ? std::filesystem::path(path).replace_extension(".graphml").string() : path;
}

std::string timeNow() {
  std::time_t now = std::time(nullptr);
  std::tm utc{};
  std::array<char, 32> text{};
  return {text.data(), std::strftime(text.data(), text.size(), "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&now, &utc))};
}

bool forbidsReachError(const task::Specification &specification) {
  return specification.errorCalls.empty() || specification.errorCalls.contains("reach_error");
}

/// Whether the text that `specificationFor` gives is about this function.
bool isForbidden(ir::ErrorFunction function, const task::Specification &specification) {
  if (forbidsReachError(specification))
    return function == ir::ErrorFunction::ReachError;
  return function == ir::ErrorFunction::VerifierError && specification.errorCalls.contains("__VERIFIER_error");
}

/// Validators take one of the competition's property files, so a mixture is narrowed to the violated one.
std::string specificationFor(Property violated, task::Specification specification) {
  bool isMemorySafety =
      task::memorySafety.contains(violated) &&
      llvm::all_of(task::memorySafety.members(), [&](Property p) { return specification.properties.contains(p); });
  specification.properties = isMemorySafety ? task::memorySafety : ir::PropertySet{violated};
  if (forbidsReachError(specification))
    specification.errorCalls = {"reach_error"};
  return llvm::StringRef(task::propertyFileText(specification)).rtrim().str();
}

std::string constraintOn(const evidence::InputDraw &draw) {
  if (draw.type.isPointer())
    return draw.value == 0 ? "\\result == 0" : "\\result != 0";
  bool needsSuffix = draw.value > std::numeric_limits<std::int64_t>::max();
  return "\\result == " + toString(draw.value) + (needsSuffix ? "ULL" : "");
}

class PathBuilder {
public:
  PathBuilder(const ir::Program &program, const WitnessRequest &request) : program_(program), request_(request) {}

  ViolationPath build(const evidence::Counterexample &counterexample) {
    ViolationPath path{metadataFor(specificationFor(counterexample.violation.property, request_.specification)),
                       {},
                       targetOf(counterexample)};
    for (const evidence::InputDraw &draw : counterexample.draws)
      if (draw.callEnd.line != 0 && !isFloating(draw.source))
        path.results.push_back({draw.source, draw.location.line, endOfCall(draw), constraintOn(draw)});
    return path;
  }

  InvariantSet build(const proof::Proof &proof) {
    task::Specification specification = request_.specification;
    if (forbidsReachError(specification))
      specification.errorCalls = {"reach_error"};
    InvariantSet set{metadataFor(llvm::StringRef(task::propertyFileText(specification)).rtrim().str())};
    for (const LoopInvariant &invariant : loopInvariantsOf(program_, proof))
      if (const Place place = placeOf(invariant.location, invariant.function); startsLoop(place))
        set.invariants.emplace_back(inCharacters(place), invariant.text);
    return set;
  }

private:
  Metadata metadataFor(std::string specification) const {
    if (llvm::is_contained(program_.files, frontend::driverFileName))
      throw Error(ErrorKind::Usage,
                  "there is no witness, because one needs the program's main in a file; 'unheap driver' writes it");
    Metadata metadata{{}, std::move(specification), program_.dataModel, request_.producerVersion, timeNow()};
    for (const std::string &file : request_.inputFiles)
      metadata.files.push_back({file, digestOf(readBytes(file))});
    return metadata;
  }

  /// A validator wants the keyword there, in one of the input files. A loop that a macro makes has none.
  bool startsLoop(const Place &place) {
    const std::optional<std::size_t> offset = offsetOf(textOf(place.file), place);
    const llvm::StringRef word =
        llvm::StringRef(textOf(place.file)).substr(offset.value_or(SIZE_MAX)).take_while([](char c) {
          return llvm::isAlnum(c) || c == '_';
        });
    return llvm::is_contained(request_.inputFiles, place.file) && llvm::is_contained({"for", "while", "do"}, word);
  }

  bool isFloating(const std::string &function) const {
    return llvm::any_of(program_.inputFunctions,
                        [&](const ir::InputFunction &input) { return input.name == function && input.isFloating; });
  }

  /// A file is spelt as in the witness's list of inputs.
  Place placeOf(ir::Location location, const std::string &function) const {
    std::string file = location.file < program_.files.size() ? program_.files[location.file] : "";
    std::error_code ignored;
    for (const std::string &input : request_.inputFiles)
      if (std::filesystem::equivalent(input, file, ignored))
        file = input;
    return {file, location.line, location.column, function};
  }

  /// Empty for a file that is not on the disk.
  const std::string &textOf(const std::string &file) {
    auto [entry, isNew] = texts_.try_emplace(file);
    std::error_code ignored;
    if (isNew && std::filesystem::is_regular_file(file, ignored))
      entry->second = readTextFile(file);
    return entry->second;
  }

  Place inCharacters(Place place) {
    place.column = characterColumn(textOf(place.file), place.line, place.column);
    return place;
  }

  /// A call that a macro makes has no parenthesis of its own to point at.
  Place endOfCall(const evidence::InputDraw &draw) {
    Place place = placeOf(draw.callEnd, draw.function);
    const std::optional<std::size_t> offset = offsetOf(textOf(place.file), place);
    if (!offset || textOf(place.file)[*offset] != ')')
      place.column = 0;
    return inCharacters(place);
  }

  Place targetOf(const evidence::Counterexample &counterexample) {
    const Place place = placeOf(counterexample.violation.location, counterexample.function);
    return inCharacters(
        startOfStatement(textOf(place.file), place).value_or(Place{place.file, place.line, 0, place.function}));
  }

  const ir::Program &program_;
  const WitnessRequest &request_;
  std::map<std::string, std::string> texts_;
};

std::vector<std::string> caveatsOf(const ViolationPath &path, const ir::Program &program,
                                   const evidence::Counterexample &counterexample,
                                   const task::Specification &specification) {
  std::vector<std::string> caveats;
  if (counterexample.restsOnUninitialised || counterexample.restsOnUnspecified ||
      path.results.size() != counterexample.draws.size())
    caveats.emplace_back("the witness fixes the integer and pointer results of nondet calls only; a validator must "
                         "find the run's other arbitrary values itself");
  if (llvm::any_of(path.results, [](const NondetResult &result) { return result.end.column == 0; }))
    caveats.emplace_back("the witness has a nondet call inside a macro; validators expect a preprocessed program");
  if (counterexample.violation.property == Property::UnreachCall &&
      !isForbidden(counterexample.violation.calls, specification))
    caveats.emplace_back("the witness's property is about one error function, which this run does not call, so a "
                         "validator will reject it");
  if (counterexample.invalidAccess)
    caveats.push_back("the witness's run passes an invalid access at " +
                      program.describe(counterexample.invalidAccess->location) + ", so a validator may reject it");
  return caveats;
}

} // namespace

std::vector<std::string> possiblePaths(const std::string &path, ir::PropertySet properties) {
  if (llvm::any_of(properties.members(), isLeak) && graphMlPathFor(path) != path)
    return {path, graphMlPathFor(path)};
  return {path};
}

Witness makeWitness(const ir::Program &program, const evidence::Counterexample &counterexample,
                    const WitnessRequest &request) {
  const ViolationPath path = PathBuilder(program, request).build(counterexample);
  Witness witness{.path = request.path, .warnings = caveatsOf(path, program, counterexample, request.specification)};
  Property violated = counterexample.violation.property;
  if (llvm::StringRef(request.path).ends_with_insensitive(".graphml")) {
    witness.text = toGraphMl(path);
  } else if (isLeak(violated)) {
    witness.path = graphMlPathFor(request.path);
    witness.text = toGraphMl(path);
    witness.warnings.push_back("witness format 2.0 cannot express a violation of " + std::string(ir::nameOf(violated)) +
                               ", so the witness is GraphML, in " + witness.path);
  } else {
    witness.text = toYaml(path);
  }
  return witness;
}

Witness makeWitness(const ir::Program &program, const proof::Proof &proof, const WitnessRequest &request) {
  if (llvm::StringRef(request.path).ends_with_insensitive(".graphml"))
    throw Error(ErrorKind::Usage,
                request.path + " is not written, because a correctness witness is in format 2.0, and not GraphML");
  return {request.path, toYaml(PathBuilder(program, request).build(proof))};
}

} // namespace unheap::witness
