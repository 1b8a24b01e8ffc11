// Weak stand-ins, linked last, so that the program links while its libraries are being written.
#include "unheap/check/Checker.h"
#include "unheap/emit/Emit.h"
#include "unheap/external/External.h"
#include "unheap/frontend/Frontend.h"
#include "unheap/horn/Horn.h"
#include "unheap/learn/Learn.h"
#include "unheap/support/Error.h"

#define PENDING(...)                                                                                                   \
  [[gnu::weak]] __VA_ARGS__ { internalError("not written yet: " #__VA_ARGS__); }

namespace unheap {
using Attempts = std::vector<engine::Attempt>;
using Chosen = const std::optional<encode::EncodingOptions> &;
[[gnu::weak]] Attempts learn::attempts(const LearnOptions &) { return {}; }
[[gnu::weak]] Attempts horn::attempts(ir::PropertySet, Chosen) { return {}; }
PENDING(Attempts external::attempts(Verifier, ir::PropertySet, Chosen))
PENDING(ir::Program frontend::translate(const FrontendOptions &, llvm::raw_ostream &))
PENDING(std::string frontend::clangVersion())
PENDING(ir::Program lower::lowerToObjects(const ir::Program &, const LoweringOptions &))
PENDING(void lower::simplify(ir::Program &))
PENDING(emit::Output emit::rewrite(const ir::Program &, ir::PropertySet, encode::EncodingOptions, Target))
PENDING(encode::EncodedProgram encode::encodeHeap(ir::Program, const EncodingOptions &))
PENDING(ir::Program encode::normalise(ir::Program, bool))
PENDING(std::string_view encode::nameOf(Encoding))
PENDING(std::optional<encode::Encoding> encode::encodingNamed(std::string_view))
PENDING(std::string encode::describe(const EncodingOptions &))
PENDING(check::Judgement check::checkBound(const ir::Program &, ir::PropertySet, const proof::BoundProof &))
PENDING(check::Judgement check::checkHorn(const ir::Program &, ir::PropertySet, const proof::HornProof &))
} // namespace unheap
