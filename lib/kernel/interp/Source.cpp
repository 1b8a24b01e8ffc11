#include "unheap/kernel/interp/Source.h"

#include "unheap/ir/Walk.h"

#include <algorithm>
#include <array>
#include <set>

namespace unheap::interp {
namespace {

constexpr std::uint64_t goldenRatio = 0x9e3779b97f4a7c15;

/// The output function of SplitMix64. The standard distributions would differ between C++ libraries.
std::uint64_t scramble(std::uint64_t bits) {
  bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111eb;
  return bits ^ (bits >> 31U);
}

void collectConstants(const ir::Expr &root, std::set<Integer> &constants) {
  ir::forEachNode(root, [&](const ir::Expr &node) {
    if (node.isConstant() && node.sort() == ir::Sort::Int)
      constants.insert(node.value());
  });
}

/// Sizes, field offsets and the limits in overflow checks say nothing about inputs.
void collectConstants(const ir::Stmt &statement, std::set<Integer> &constants) {
  const auto *assertion = statement.as<ir::Assert>();
  if (statement.is<ir::Allocate>() || statement.is<ir::Copy>() || statement.is<ir::Fill>() ||
      (assertion && assertion->property == ir::Property::NoOverflow))
    return;
  ir::forEachExpr(statement, [&](const ir::Expr &expr) {
    if (expr.sort() != ir::Sort::Pointer)
      collectConstants(expr, constants);
  });
}

} // namespace

Integer ListSource::draw(const Draw &request) {
  bool isInput = request.origin == ir::Origin::Input;
  const std::vector<Integer> &list = isInput ? inputs_.values : inputs_.uninitialised;
  std::size_t &next = isInput ? nextValue_ : nextUninitialised_;
  return next < list.size() ? list[next++] : 0;
}

std::vector<Integer> constantsOf(const ir::Program &program) {
  std::set<Integer> constants;
  for (const ir::Function &function : program.functions)
    if (!function.isLibrary)
      ir::forEachStatement(function.body, [&](const ir::Stmt &statement) { collectConstants(statement, constants); });
  return {constants.begin(), constants.end()};
}

RandomSource::RandomSource(std::span<const Integer> constants, std::uint64_t seed, RandomOptions options)
    : constants_(constants), options_(options), seed_(scramble(seed + goldenRatio)), state_(seed_) {
  options_.scale = std::max(options_.scale, 1U);
}

std::uint64_t RandomSource::next() { return scramble(state_ += goldenRatio); }

Integer RandomSource::draw(const Draw &request) {
  if (request.origin == ir::Origin::Unspecified && !options_.unusualChoices)
    return 0;
  // In a third of the runs all places have the same habits.
  std::uint64_t place = seed_ % 3 == 0 ? 0 : indexOf(request.target) + 1;
  std::uint64_t habit = scramble(seed_ + (place * goldenRatio));
  const std::array<std::uint64_t, 8> nonZeroPerZero{
      1, 1, 2, 3, (options_.scale + 2) / 3, (options_.scale + 1) / 2, options_.scale, 0};
  std::uint64_t odds = nonZeroPerZero[habit % nonZeroPerZero.size()];
  if (odds == 0 ? below(options_.scale + 1) != 0 : below(odds + 1) == 0)
    return 0;
  if (request.type.isPointer() || request.type.sort == ir::Sort::Bool || request.type.bits == 1)
    return 1;
  Integer value = drawNonZero(request.type, habit >> 8U);
  drawn_.push_back(value);
  return value;
}

/// Mostly not 0. A place keeps to one kind of value half of the time.
Integer RandomSource::drawNonZero(ir::Type type, std::uint64_t habit) {
  auto small = [&] { return Integer{1} + below(options_.scale); };
  auto nearby = [&](Integer value) { return below(2) == 0 ? value : value + below(3) - 1; };
  std::uint64_t kind = (habit & 16U) != 0 ? habit % 14 : below(16);
  if (kind < 4)
    return Integer{1} + below(3);
  if (kind < 8)
    return small();
  if (kind < 12)
    return constants_.empty() ? small() : nearby(constants_[below(constants_.size())]);
  if (kind == 12)
    return type.isSigned || options_.extremes ? -small() : small();
  if (kind == 13 || !options_.extremes || !type.isMachine())
    return drawn_.empty() ? small() : nearby(drawn_[below(drawn_.size())]);
  if (kind == 14)
    return below(2) == 0 ? type.max() - below(2) : type.min() + below(2);
  Integer bits = next();
  return bits >> below(64);
}

} // namespace unheap::interp
