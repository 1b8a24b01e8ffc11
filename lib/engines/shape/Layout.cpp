#include "Layout.h"

#include "unheap/kernel/separation/Contents.h"

namespace unheap::shape {
namespace {

class Surveyor {
public:
  Surveyor(Path &path, Block &block, const Kind &kind, const Expr &origin)
      : path_(path), block_(block), kind_(kind), origin_(origin) {}

  std::vector<Stretch> survey(std::optional<Integer> size) {
    for (const Kind::Array &array : kind_.arrays)
      if (fits(array.end.value_or(array.start)))
        claim({.kind = Piece::Elements, .offset = array.start, .array = &array}, array.end.value_or(open));
    // A pointer matters even where the type has none.
    claimCells([&](const Piece &cell) { return cell.value.kind == Value::Pointer; });
    for (const Kind::Member &member : kind_.members)
      claimMember(member);
    claimCells([&](const Piece &) { return kind_.hasOtherCells; });
    for (auto [number, piece] : llvm::enumerate(block_.pieces)) {
      std::optional<Integer> start = distance(origin_, piece.start), end = distance(origin_, block_.endOf(number));
      if (kind_.hasOtherCells && piece.kind == Piece::Filled && piece.value.term.isConstant(0) && start && end)
        claimZeros(*start, *end);
    }

    std::vector<Stretch> stretches;
    Integer position = 0;
    for (const auto &[start, claim] : claims_) {
      if (start > position)
        stretches.push_back({Piece::Unknown, position});
      stretches.push_back(claim.first);
      position = claim.second;
    }
    if (stretches.empty() || position < size.value_or(open))
      stretches.push_back({Piece::Unknown, position});
    return stretches;
  }

private:
  static constexpr Integer open = ir::Interval::infinity;

  bool fits(Integer end) const { return path_.facts.entails(lessEqual(origin_ + ir::constant(end), block_.size)); }

  bool isFree(Integer start, Integer end) const {
    auto after = claims_.lower_bound(end);
    return start >= 0 && (after == claims_.begin() || std::prev(after)->second.second <= start);
  }

  void claim(const Stretch &stretch, Integer end) {
    if (isFree(stretch.offset, end))
      claims_.try_emplace(stretch.offset, stretch, end);
  }

  void claimCells(llvm::function_ref<bool(const Piece &)> isWanted) {
    for (const Piece &piece : block_.pieces)
      if (std::optional<Integer> start = distance(origin_, piece.start);
          start && piece.kind == Piece::Cell && isWanted(piece))
        claim({Piece::Cell, *start, piece.value, piece.type, piece.age},
              *start + path_.world->program.bytesOf(piece.type));
  }

  void claimMember(const Kind::Member &member) {
    Integer end = member.offset + path_.world->program.bytesOf(member.type);
    if (!isFree(member.offset, end) || !fits(end))
      return;
    try {
      claim({Piece::Cell, member.offset, read(path_, block_, origin_ + ir::constant(member.offset), member.type),
             member.type},
            end);
    } catch (const Alarm &) { // NOLINT(bugprone-empty-catch): the bytes stay unknown.
    }
  }

  void claimZeros(Integer start, Integer end) {
    for (Integer position = start; position < end;) {
      auto next = claims_.lower_bound(position);
      if (next != claims_.begin())
        position = std::max(position, std::prev(next)->second.second);
      Integer limit = next == claims_.end() ? end : std::min(end, next->first);
      if (position < limit)
        claim({Piece::Filled, position, Value::integer(ir::constant(0))}, limit);
      position = next == claims_.end() ? end : next->second.second;
    }
  }

  Path &path_;
  Block &block_;
  const Kind &kind_;
  const Expr &origin_;
  std::map<Integer, std::pair<Stretch, Integer>> claims_;
};

} // namespace

std::vector<Stretch> layOut(Path &path, Block &block, const Kind &kind, const Expr &origin,
                            std::optional<Integer> size) {
  return Surveyor(path, block, kind, origin).survey(size);
}

void append(std::vector<Piece> &pieces, Piece piece) {
  if (piece.kind != Piece::Unknown || pieces.empty() || pieces.back().kind != Piece::Unknown)
    pieces.push_back(std::move(piece));
}

} // namespace unheap::shape
