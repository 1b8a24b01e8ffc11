#pragma once

#include "unheap/ir/Program.h"
#include "unheap/kernel/interp/Inputs.h"

namespace unheap::interp {

/// A request for an arbitrary value.
struct Draw {
  /// A `Havoc`; a `Load` or `Read` of what is uninitialised or invalid; or a statement with a `Select`.
  const ir::Stmt &statement;
  ir::Origin origin;
  /// The run wraps the answer into this type. For a pointer it is the block: 0 is null, and the sign is ignored.
  ir::Type type;
  ir::VarId target;
  /// The block whose address is drawn, or 0. An answer that is no possible address stands for the usual one.
  std::int32_t placedBlock = 0;
};

/// Where a run takes its arbitrary values from.
class Source {
public:
  virtual ~Source() = default;
  virtual Integer draw(const Draw &request) = 0;
  /// Whether a new block gets the address of a dead one.
  virtual bool reusesAddresses() const { return false; }
};

class ListSource final : public Source {
public:
  explicit ListSource(Inputs inputs) : inputs_(std::move(inputs)) {}
  Integer draw(const Draw &request) override;
  bool reusesAddresses() const override { return inputs_.reusesAddresses; }

private:
  Inputs inputs_;
  std::size_t nextValue_ = 0;
  std::size_t nextUninitialised_ = 0;
};

/// The constants that a program compares, assigns and stores, in ascending order.
std::vector<Integer> constantsOf(const ir::Program &program);

struct RandomOptions {
  /// Roughly the most rounds of `while (nondet())`, and the largest value that counts as small.
  unsigned scale = 12;
  /// Whether values may be far from 0 and from the constants, such as the ends of their type's range.
  bool extremes = true;
  /// Whether the library and the compiler may make other choices than their usual ones.
  bool unusualChoices = true;
  bool reusesAddresses = false;
};

/// Values biased to small ones, to `constants` and their neighbours, and to those drawn before. The seed also chooses
/// how often each `Havoc` gives 0, so that loops are short in some runs and long in others. Use one for each run.
class RandomSource final : public Source {
public:
  /// `constants` must outlive the source.
  RandomSource(std::span<const Integer> constants, std::uint64_t seed, RandomOptions options = {});
  Integer draw(const Draw &request) override;
  bool reusesAddresses() const override { return options_.reusesAddresses; }

private:
  std::uint64_t next();
  std::uint64_t below(std::uint64_t limit) { return next() % limit; }
  Integer drawNonZero(ir::Type type, std::uint64_t habit);

  std::span<const Integer> constants_;
  RandomOptions options_;
  std::uint64_t seed_;
  std::uint64_t state_;
  std::vector<Integer> drawn_;
};

} // namespace unheap::interp
