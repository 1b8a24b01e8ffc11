// The encodings that Spacer is run on.
#include "unheap/horn/Horn.h"

#include "Solve.h"

namespace unheap::horn {
namespace {

using encode::Encoding;
using encode::InputMode;

constexpr unsigned unrolledRounds = 16;

engine::Attempt attemptWith(const Recipe &recipe) {
  std::string encoding = encode::describe(recipe.encoding);
  return {"horn", "Spacer on " + encoding, encoding,
          [recipe](const engine::Problem &problem, const engine::Progress &progress) {
            return solve(problem, recipe, progress);
          }};
}

} // namespace

std::vector<engine::Attempt> attempts(ir::PropertySet properties,
                                      const std::optional<encode::EncodingOptions> &chosen) {
  if (chosen)
    return {attemptWith({*chosen, unrolledRounds})};
  Encoding base = properties.contains(ir::Property::ValidDeref) ? Encoding::RWm : Encoding::RWf;
  return {attemptWith({{.encoding = base, .cacheEntries = 1, .tag = true, .inputs = InputMode::Scalars}}),
          attemptWith({{.encoding = base, .cacheEntries = 8, .inputs = InputMode::Scalars}, unrolledRounds})};
}

} // namespace unheap::horn
