// The encodings that Spacer is run on.
#include "unheap/engines/horn/Horn.h"

#include "Solve.h"

namespace unheap::horn {
namespace {

using encode::Encoding;

constexpr unsigned fewRounds = 16;
constexpr unsigned manyRounds = 128;

std::vector<Recipe> portfolio() {
  return {
      // The paper's best. It is exact, and finds most of the bugs.
      {.encoding = {.encoding = Encoding::RWf, .cacheEntries = 1, .tag = true, .regions = true},
       .unrolling = fewRounds,
       .assumeNonNull = true},
      // Without loops, a small heap has constant addresses and stays in the cache, so that most checks fold away.
      {.encoding = {.encoding = Encoding::RWf, .cacheEntries = 16, .regions = true},
       .unrolling = manyRounds,
       .needsNoLoops = true},
      // Relates what is read to the variables, as the end of a string to an index.
      {.encoding =
           {.encoding = Encoding::R, .scopeVariables = true, .regions = true, .dropInputs = true, .dropCounter = true},
       .unrolling = fewRounds,
       .assumeNonNull = true},
      // Relates what is read only to the statement that wrote it.
      {.encoding = {.encoding = Encoding::RWf,
                    .cacheEntries = 1,
                    .tag = true,
                    .regions = true,
                    .dropInputs = true,
                    .dropCounter = true},
       .unrolling = fewRounds,
       .assumeNonNull = true},
      // The others end a run at an invalid access, and miss what follows it.
      {.encoding = {.encoding = Encoding::RW, .cacheEntries = 1, .tag = true, .regions = true}},
  };
}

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
    return {attemptWith({*chosen, fewRounds})};
  std::vector<engine::Attempt> result;
  for (const Recipe &recipe : portfolio())
    if (recipe.encoding.encoding != Encoding::RW || !properties.contains(ir::Property::ValidDeref))
      result.push_back(attemptWith(recipe));
  return result;
}

} // namespace unheap::horn
