// A read of the symbolic heap gives, for all values of the unknowns, what an ordinary memory would.
#include "unheap/kernel/step/Heap.h"

#include <gtest/gtest.h>

#include <random>

namespace unheap::step {
namespace {

using namespace ir;

constexpr Integer initialContents = -7;

class RandomHeap {
public:
  explicit RandomHeap(unsigned seed) : random_(seed), unknowns_{number(), number()} {}

  Expr term() {
    return random_() % 3 == 0 ? variable(static_cast<VarId>(random_() % 2), Type::unbounded()) : constant(number());
  }

  Update update(FieldRef field, Integer value) {
    Update update{random_() % 3 == 0 ? less(term(), term()) : boolean(true), field, term()};
    update.isAboveAddress = random_() % 8 == 0;
    if (!update.isAboveAddress && random_() % 4 != 0)
      update.index = term();
    update.value = constant(value);
    return update;
  }

  Integer valueOf(const Expr &expr) const {
    return transform(expr,
                     [&](const Expr &node) {
                       return node.op() == Op::Apply ? constant(initialContents)
                              : node.isVariable()    ? constant(unknowns_.at(indexOf(node.variable())))
                                                     : node;
                     })
        .value();
  }

  Integer contentsAfter(std::span<const Update> updates, const Expr &address, const Expr &index) const {
    Integer contents = initialContents;
    for (const Update &each : updates)
      if (valueOf(each.guard) != 0 && (!each.index || valueOf(*each.index) == valueOf(index)) &&
          (each.isAboveAddress ? valueOf(address) > valueOf(each.address) : valueOf(address) == valueOf(each.address)))
        contents = each.value->value();
    return contents;
  }

  Integer number() { return static_cast<Integer>(random_() % 4) - 1; }

private:
  std::mt19937 random_;
  std::array<Integer, 2> unknowns_;
};

TEST(Heap, AgreesWithAPlainMemory) {
  Program program;
  RegionId region = program.regions.add({});
  FieldRef field{region, program.regions[region].fields.add({.perElement = true})};
  Fields fields(program);
  for (unsigned seed = 0; seed < 300; ++seed) {
    RandomHeap random(seed);
    Heap heap(fields);
    for (Integer value = 0; value < 20; ++value) {
      heap.add(random.update(field, value));
      if (value % 7 == 6)
        heap.truncate(heap.size() - 2);
      Expr address = random.term(), index = random.term();
      std::size_t count = heap.size() - (value % 2);
      ASSERT_TRUE(random.valueOf(heap.read(count, field, address, index)) ==
                  random.contentsAfter(std::span(heap.updates()).first(count), address, index))
          << "seed " << seed;
    }
  }
}

} // namespace
} // namespace unheap::step
