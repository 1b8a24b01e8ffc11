#include "unheap/rewrite/encode/Encode.h"

#include "Determinise.h"
#include "HeapRewriter.h"
#include "Normalise.h"
#include "Validity.h"
#include "unheap/ir/Walk.h"
#include "unheap/ir/WellFormed.h"
#include "unheap/rewrite/optimise/Optimise.h"

#include <llvm/ADT/StringSet.h>

namespace unheap::encode {
using namespace ir;
namespace {

/// Tidying only removes copies, and takes longer than encoding. Nobody reads a program of this size.
constexpr Integer mostAccessesToTidy = 2'000;

class Encoder {
public:
  Encoder(Program &program, const EncodingOptions &options)
      : program_(program), options_(options), declarations_(program) {}

  /// Returns the approximations.
  std::vector<std::string> run() {
    noteUnmodelledValues();
    if (options_.encoding == Encoding::RWm && assertValidAccesses(program_))
      approximations_.emplace_back("RWm also fails on an invalid access, although valid-deref is not checked");
    normalise(declarations_, {.merge = options_.merge,
                              .spellsOutInvalidReads = options_.encoding != Encoding::RWf,
                              .spellsOutElements = inputMode() == InputMode::Arrays || inputMode() == InputMode::Seed ||
                                                   options_.encoding == Encoding::Trace});
    Determinised determinised = determinise(declarations_, inputMode());
    HeapSummary heap = applyRules(declarations_, determinised.run, options_);
    program_.body().insert(program_.body().begin(), determinised.prologue.begin(), determinised.prologue.end());
    if (heap.hasReads)
      noteAbstractions(determinised, heap);
    forgetHeap();
    if (heap.accesses <= mostAccessesToTidy)
      optimise::simplify(program_);
    return std::move(approximations_);
  }

private:
  std::optional<InputMode> inputMode() const {
    return hasProphecy(options_.encoding) && !options_.dropInputs ? std::optional(options_.inputs) : std::nullopt;
  }

  void noteUnmodelledValues() {
    llvm::StringSet<> unmodelled;
    forEachStatement(program_.body(), [&](const Stmt &statement) {
      const auto *havoc = statement.as<Havoc>();
      if (havoc != nullptr && havoc->origin == Origin::Unmodelled && unmodelled.insert(havoc->source).second)
        approximations_.push_back("an arbitrary value stands for " + havoc->source + at(statement.location));
    });
  }

  void noteAbstractions(const Determinised &determinised, const HeapSummary &heap) {
    if (options_.encoding == Encoding::Space)
      approximations_.emplace_back("under space, a read may return any value that its address ever holds");
    if (!hasProphecy(options_.encoding))
      return;
    if (options_.dropCounter)
      approximations_.emplace_back("without `cnt`, a read may return the value of another read");
    if (determinised.undetermined)
      approximations_.push_back(std::string(options_.dropInputs ? "without `in`" : "without input arrays") +
                                ", the predicates do not know the arbitrary value" + at(*determinised.undetermined) +
                                ", so a read may return a value from another run");
    if (heap.hasUninitialisedElements)
      approximations_.emplace_back("an uninitialised element of an array may change from one read to the next");
  }

  std::string at(Location location) const { return location.line == 0 ? "" : " at " + program_.describe(location); }

  void forgetHeap() {
    program_.level = Level::Integers;
    program_.regions = {};
    for (Variable &declared : program_.variables)
      declared.pointsTo.reset();
  }

  Program &program_;
  const EncodingOptions &options_;
  Declarations declarations_;
  std::vector<std::string> approximations_;
};

} // namespace

EncodedProgram encodeHeap(Program objects, const EncodingOptions &options) {
  validate(options);
  std::vector<std::string> approximations = Encoder(objects, options).run();
  checkWellFormed(objects, "the encoding");
  return {std::move(objects), std::move(approximations)};
}

} // namespace unheap::encode
