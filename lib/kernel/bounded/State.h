#pragma once

#include "Contents.h"

namespace unheap::bounded {

/// The decisions and assumptions by which runs come to a point, as a tree in which paths share their beginnings.
class Guards {
public:
  using Id = std::uint32_t;
  static constexpr Id always = 0;

  explicit Guards(Terms &terms) : terms_(terms) {}

  Term operator[](Id guard) const { return links_[guard].whole; }
  Id extended(Id guard, Term condition);
  /// The number of conditions that the two have in common.
  std::size_t shared(Id left, Id right) const { return links_[ancestorOf(left, right)].depth; }

  struct Union {
    Id guard;
    Term isLeft; ///< Tells the runs of one from those of the other.
  };
  /// The guards exclude each other.
  Union unite(Id left, Id right);

private:
  struct Link {
    Term condition;
    Term whole;
    Id parent;
    std::uint32_t depth;
  };
  Id ancestorOf(Id left, Id right) const;

  Terms &terms_;
  std::vector<Link> links_{{1, 1, always, 0}};
};

/// A block that is live on some of a state's runs.
struct Object {
  Term isLive = 1;
  Term isReadOnly = 0;
  Contents contents;
};

/// The runs that have come to one point of the innermost call.
struct State {
  Guards::Id guard = Guards::always;
  Knowledge knowledge;
  std::vector<Value> locals;
  std::vector<Value> globals;
  /// States share an object until they change it.
  llvm::DenseMap<BlockId, std::shared_ptr<Object>> objects = decltype(objects)();
  Value result;

  const Object *find(BlockId block) const {
    const auto found = objects.find(block);
    return found != objects.end() ? found->second.get() : nullptr;
  }
  Object &change(BlockId block);
};

/// One state for the runs of all, which exclude each other.
State merge(std::vector<State> states, Terms &terms, Blocks &blocks, Guards &guards);

} // namespace unheap::bounded
