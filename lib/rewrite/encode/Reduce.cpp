#include "unheap/rewrite/encode/Reduce.h"

#include "BoundedRegions.h"
#include "Unroll.h"
#include "unheap/ir/Cfg.h"
#include "unheap/ir/Walk.h"
#include "unheap/rewrite/optimise/Optimise.h"

namespace unheap::encode {
using namespace ir;
namespace {

struct Effort {
  unsigned rounds;
  std::size_t objects;
};

/// An invariant would have to list every round and every object, so many pay only when no invariant is needed.
constexpr Effort besideInvariants{.rounds = 16, .objects = 8};
constexpr Effort withoutInvariants{.rounds = 128, .objects = 128};

/// Each branch copies all that is known, so the time can be quadratic.
constexpr std::size_t mostStatementsToFold = 5'000;

template <typename... Kinds> std::size_t countStatements(const Program &program) {
  std::size_t count = 0;
  forEachStatement(program.body(), [&](const Stmt &statement) {
    count += sizeof...(Kinds) == 0 || (statement.is<Kinds>() || ...) ? 1 : 0;
  });
  return count;
}

/// The accesses whose addresses are constants lose their cases at once.
void moveObjects(Program &program, std::size_t mostObjects) {
  Declarations declarations(program);
  if (!keepBoundedRegionsInVariables(declarations, mostObjects))
    return;
  unrollLoops(program, 0);
  optimise::simplify(program);
}

std::optional<Program> withoutLoopsOrReads(Program program) {
  unrollLoops(program, withoutInvariants.rounds);
  if (!Cfg(program.body()).loopHeads().empty())
    return std::nullopt;
  optimise::simplify(program);
  moveObjects(program, withoutInvariants.objects);
  if (countStatements<Read, AssertTracked>(program) > 0)
    return std::nullopt;
  return program;
}

} // namespace

void foldConstants(Program &program) {
  if (countStatements(program) > mostStatementsToFold)
    return;
  unrollLoops(program, besideInvariants.rounds);
  optimise::simplify(program);
}

void reduceHeap(Program &objects) {
  if (countStatements(objects) > mostStatementsToFold)
    return;
  if (std::optional<Program> reduced = withoutLoopsOrReads(objects)) {
    objects = std::move(*reduced);
    return;
  }
  foldConstants(objects);
  moveObjects(objects, besideInvariants.objects);
}

} // namespace unheap::encode
