#pragma once

#include "unheap/kernel/separation/Path.h"

#include <deque>
#include <set>

namespace unheap::shape {

using namespace separation;

/// A shorter array is as good as so many members.
inline constexpr Integer shortestArray = 5;

/// Blocks of one kind have one layout. A block's label is its kind.
enum class KindId : std::uint32_t {};
inline KindId kindOf(const Block &block) { return static_cast<KindId>(block.label); }

struct Kind {
  struct Member {
    Integer offset;
    ir::Type type;
    std::string name;
  };
  struct Array {
    Integer start = 0, stride = 1;
    std::optional<Integer> end; ///< Nothing if it goes on to the end of the block.
    KindId element{};
    std::string name;
    std::vector<Integer> thresholds{-1, 0, 1}; ///< The bounds that are worth trying on an index.
  };
  std::string name;
  std::vector<Member> members; ///< Outside the arrays, and not those of unions.
  std::vector<Array> arrays;
  bool hasOtherCells = false; ///< The members do not tell all: it has a union, or no known type.
  bool holdsPointers = false;
  bool hasType = true;
  std::optional<ir::ShapeId> type; ///< Of a record.
  Integer size = 0;                ///< Without a type: the size of every block so far, or 0.
  Integer header = 0; ///< The bytes before the place that the program points to, from which it counts its offsets.
  std::optional<Integer> itemsFrom; ///< Without a type: its size is this, plus a count times the size of an item.
  bool hasTail = false;             ///< Its last array lies behind the record, and its type says nothing of it.
  bool isIndexed = false;           ///< Without a type, or with a tail: the array was learnt from an access.
};

/// A place in a record, or in each element of an array.
struct Field {
  KindId kind;
  Integer offset;
  bool operator==(const Field &) const = default;
  bool operator<(const Field &other) const { return std::tie(kind, offset) < std::tie(other.kind, other.offset); }
};

/// Guesses layouts from C types, and from the accesses to blocks that have none. Learning throws `Restart`.
class Kinds {
public:
  explicit Kinds(const ir::Program &program) : program_(program) { kinds_.push_back({"block"}); }

  const Kind &operator[](KindId id) const { return kinds_[indexOf(id)]; }
  KindId of(const Path &path, const ir::Allocate &allocation, const Expr &size);
  void noteAccess(const Block &block, const Expr &offset, ir::Type type);
  /// A container for items of any type knows them only as so many bytes to copy.
  void noteCopy(const Block &to, const Expr &toOffset, const Block &from, const Expr &fromOffset, const Expr &size);
  /// Two sites make blocks of one kind if the same field links them to each other.
  void noteLink(Field field, KindId target);
  /// What looks like an array of records, but is only pointed to just behind the first, is that record with a tail.
  void findHeaderRecords(Path &path);
  /// A buffer of bytes or numbers that is only ever pointed into has a header, and gets a kind for each size of that.
  void findHeaders(Path &path);

  /// The bounds that are worth trying on the number of elements in a block.
  const std::vector<Integer> &limitsOnLength(Integer stride);

  /// The array that the offset seems to lie in.
  const Kind::Array *arrayAt(KindId id, const Expr &offset) const;
  std::optional<Field> fieldAt(const Block &block, const Expr &offset) const;
  std::string nameOf(const Block &block, const Piece &piece) const;

private:
  enum class Form { Record, Array, RecordWithTail, Repeated, Element };
  using Site = std::pair<const ir::Allocate *, std::optional<Position>>;

  KindId add(Kind kind);
  KindId typed(const ir::Shape &shape, Form form, Integer count = 1);
  Kind layOut(const ir::Shape &shape);
  KindId elementOf(Kind element, Integer stride);
  KindId untypedElement(Integer stride);
  KindId untyped(const Site &site, const Expr &size);
  void makeBuffer(Kind &kind, const Expr &size);
  void learnArray(Kind &kind, const Expr &offset, Integer width);
  void noteIndex(const Block &block, const Expr &offset, Integer width);
  void guessArrayOfPointers(Kind &kind, Integer offset);
  void setStride(Kind &kind, Integer stride);
  /// Of an array on the heap that goes by its C type.
  const ir::Shape *itemTypeOf(const Block &block) const;
  void takeForHeader(const ir::Shape &shape);

  const ir::Program &program_;
  std::deque<Kind> kinds_;
  std::map<std::tuple<const ir::Shape *, Form, Integer>, KindId> typed_;
  std::map<std::pair<std::string, Integer>, KindId> elements_;
  /// Blocks without a type go by their site, or by that of the call of a function that only allocates.
  std::map<Site, KindId> bySite_;
  std::set<std::tuple<KindId, Integer, KindId>> links_;
  std::map<Integer, KindId> byHeader_;
  /// Types that stand before items of another type, in blocks that looked like arrays of them.
  std::set<const ir::Shape *> headers_;
  std::map<Integer, std::vector<Integer>> lengthLimits_;
};

} // namespace unheap::shape
