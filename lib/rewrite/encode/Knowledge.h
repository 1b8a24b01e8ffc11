#pragma once

#include "unheap/rewrite/encode/Code.h"

#include <limits>

namespace unheap::encode {

/// Counts the statements passed so far.
using Time = std::size_t;
inline constexpr Time never = std::numeric_limits<Time>::max();

/// Numbers the writes that merging emits, in source order.
enum class StoreId : std::uint32_t {};

/// An object, or an element, whose contents are at hand.
struct HeldObject {
  ir::Place place;
  Tuple values; ///< A constant or a variable for each field.
  /// The writes of it that are the latest on some path to here, and that nothing has looked at since.
  std::vector<StoreId> unseenStores;
  Time since = never;   ///< When its address was known to be no greater than the counter.
  bool isFresh = false; ///< Whether it was allocated at that time.
};

/// The condition under which two objects are one.
ir::Expr sameObject(const HeldObject &first, const HeldObject &second);

/// What holds at a point in the program. It is bounded, so that merging takes linear time.
class Knowledge {
public:
  /// `needed` is told of every write that may be looked at.
  explicit Knowledge(Table<StoreId, bool> &needed) : needed_(&needed) {}

  /// Spells equal variables alike.
  ir::Expr canonical(const ir::Expr &expr) const;
  void noteCopy(const ir::Expr &copy, const ir::Expr &original);

  std::vector<HeldObject> &objects() { return objects_; }
  HeldObject *find(const ir::Place &place);
  HeldObject &hold(HeldObject object);
  /// Keeps the object's latest writes, because something may look at them.
  void flush(HeldObject &object);
  void forgetIf(llvm::function_ref<bool(const HeldObject &)> shouldForget);
  void forgetAll();

  /// Stops relying on a variable that is about to change. `save` copies it, when a field has no other name.
  void retire(const ir::Expr &variable, llvm::function_ref<ir::Expr()> save);

  /// Names a field that has different values on two paths, or declines to.
  using FieldJoiner = llvm::function_ref<ir::Expr(const HeldObject &, std::size_t field, const ir::Expr &other)>;
  /// Keeps what also holds on another path. Without a joiner, it forgets the objects on which the two differ.
  void meet(Knowledge other, FieldJoiner joinField = nullptr);

private:
  void rename(const ir::Expr &variable, const ir::Expr &heir);

  static constexpr std::size_t objectLimit = 8;
  static constexpr std::size_t copyLimit = 16;
  Table<StoreId, bool> *needed_;
  std::vector<HeldObject> objects_;
  std::vector<std::pair<ir::Expr, ir::Expr>> copies_; ///< A variable, and the one that stands for it.
};

} // namespace unheap::encode
