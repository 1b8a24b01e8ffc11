#include "unheap/ir/Walk.h"
#include "unheap/rewrite/encode/Code.h"
#include "unheap/rewrite/encode/Reduce.h"

namespace unheap::encode {
using namespace ir;
namespace {

template <typename Kind> bool contains(const Block &block) {
  bool found = false;
  forEachStatement(block, [&](const Stmt &statement) { found |= statement.is<Kind>(); });
  return found;
}

class RoundCounter {
public:
  explicit RoundCounter(Program &program) : program_(program), declarations_(program), uses_(program.variables.size()) {
    forEachStatement(program_.body(),
                     [&](const Stmt &statement) { forEachUse(program_, statement, [&](VarId id) { ++uses_[id]; }); });
  }

  void rewrite(Block &block) {
    Block result;
    for (Stmt &statement : block) {
      if (auto *branch = statement.as<If>()) {
        rewrite(branch->whenTrue);
        rewrite(branch->whenFalse);
      } else if (auto *loop = statement.as<Loop>(); loop != nullptr && !contains<Label>(loop->body)) {
        countRounds(loop->body, result); // A jump into the loop would miss the draw before it.
      }
      result.push_back(std::move(statement));
    }
    block = std::move(result);
  }

private:
  void countRounds(Block &body, Block &before) {
    for (std::size_t index = 0; index + 1 < body.size(); ++index) {
      const auto *draw = body[index].as<Havoc>();
      auto *test = body[index + 1].as<If>();
      if (draw == nullptr || test == nullptr || !onlyEndsLoop(*draw, *test))
        continue;
      Expr rounds = declarations_.ghost("rounds");
      before.emplace_back(Havoc{.target = rounds.variable(), .origin = Origin::Input}, body[index].location);
      test->condition = less(rounds, constant(0));
      body[index].kind = Assign{rounds.variable(), rounds - constant(1)};
    }
  }

  bool onlyEndsLoop(const Havoc &draw, const If &test) const {
    Expr isSet = toCondition(program_.ref(draw.target));
    return draw.origin == Origin::Input && uses_[draw.target] == 1 &&
           (test.condition == isSet || test.condition == !isSet) && test.whenTrue.size() == 1 &&
           test.whenTrue.front().is<Break>();
  }

  Program &program_;
  Declarations declarations_;
  Table<VarId, unsigned> uses_;
};

} // namespace

void drawRoundsOnce(Program &objects) {
  if (contains<Read>(objects.body()))
    RoundCounter(objects).rewrite(objects.body());
}

} // namespace unheap::encode
