#include "Merge.h"
#include "Objects.h"
#include "unheap/ir/Walk.h"

#include <llvm/ADT/STLExtras.h>

#include <set>

namespace unheap::encode {
using namespace ir;
namespace {

/// Finds where a `New` and the first write of its object can meet: the `New` sinks past the statements that do not
/// care about it, and the write rises past the rest.
class AllocationFuser {
public:
  AllocationFuser(const Program &program, Block &block, std::size_t position)
      : program_(program), block_(block), position_(position), meeting_(position),
        allocation_(*block[position].as<New>()), counter_(program.regions[allocation_.region].counter),
        canSink_(allocation_.values.empty()) {}

  /// Leaves a write without values behind.
  void fuse() {
    for (std::size_t next = position_ + 1; next < block_.size() && canRise_; ++next) {
      if (auto *write = block_[next].as<Write>(); write != nullptr && isOfObject(write->place)) {
        absorb(*write);
        return;
      }
      pass(block_[next]);
      if (canSink_) {
        meeting_ = next;
        setAfterMeeting_.clear();
      }
    }
  }

private:
  bool isOfObject(const Place &place) const {
    return place == Place{allocation_.region, program_.ref(allocation_.target)};
  }

  void pass(const Stmt &statement) {
    if (statement.is<Label>() || statement.is<Loop>() || ++passed_ > passLimit)
      canSink_ = canRise_ = false;
    if (statement.is<Goto>() || statement.is<Break>() || statement.is<Continue>())
      canSink_ = false;
    if (const Place *place = placeOf(statement); place != nullptr && mayBeObject(*place))
      canSink_ = canRise_ = false;
    forEachUse(program_, statement, [&](VarId id) { canSink_ &= id != allocation_.target && id != counter_; });
    forEachDefinition(program_, statement, [&](VarId id) {
      canRise_ &= id != allocation_.target;
      canSink_ &= canRise_;
      setAfterMeeting_.insert(id);
      if (!canSink_ && !statement.is<New>())
        suspects_.insert(id);
    });
    if (const auto *branch = statement.as<If>())
      for (const Block *nested : {&branch->whenTrue, &branch->whenFalse})
        for (std::size_t index = 0; index < nested->size() && canRise_; ++index)
          pass((*nested)[index]);
  }

  bool mayBeObject(const Place &place) const {
    return place.region == allocation_.region && !place.index &&
           (!staysBelowCounter(program_, place.address) || isOfObject(place) ||
            suspects_.contains(place.address.variable()));
  }

  void absorb(Write &write) {
    bool areReady = true;
    for (const FieldValue &value : write.values)
      forEachVariable(value.value, [&](VarId id) { areReady &= !setAfterMeeting_.contains(id); });
    if (!areReady)
      return;
    // A `New` computes its values before it has the address.
    Expr address = program_.ref(counter_) + constant(1);
    for (const FieldValue &value : std::exchange(write.values, {}))
      allocation_.values.push_back({value.field, substitute(value.value, [&](VarId id) {
                                      return id == allocation_.target || id == counter_ ? std::optional(address)
                                                                                        : std::nullopt;
                                    })});
    std::rotate(block_.begin() + position_, block_.begin() + position_ + 1, block_.begin() + meeting_ + 1);
  }

  static constexpr unsigned passLimit = 200;
  const Program &program_;
  Block &block_;
  std::size_t position_;
  std::size_t meeting_;
  New &allocation_;
  VarId counter_;
  bool canSink_;
  bool canRise_ = true;
  unsigned passed_ = 0;
  std::set<VarId> setAfterMeeting_;
  std::set<VarId> suspects_; ///< Variables that may hold the object's address.
};

void fuseInBlock(const Program &program, Block &block) {
  // Backwards, because a `New` moves only towards the end.
  for (std::size_t position = block.size(); position-- > 0;) {
    if (auto *branch = block[position].as<If>()) {
      fuseInBlock(program, branch->whenTrue);
      fuseInBlock(program, branch->whenFalse);
    } else if (auto *loop = block[position].as<Loop>()) {
      fuseInBlock(program, loop->body);
    } else if (block[position].is<New>()) {
      AllocationFuser(program, block, position).fuse();
    }
  }
  std::erase_if(block,
                [](const Stmt &statement) { return statement.is<Write>() && statement.as<Write>()->values.empty(); });
}

} // namespace

void fuseAllocations(Program &program) { fuseInBlock(program, program.body()); }

} // namespace unheap::encode
