#pragma once

#include "Layout.h"

namespace unheap::lower {

/// A pointer as integers.
struct Pointer {
  Expr address;
  Expr offset;
  Pointees value;
  PointerForm form;

  Expr isObject() const;
  /// The offset, given that the pointer points to an object.
  Expr offsetInside() const { return form.inside.isSingle() ? constant(form.inside.first()) : offset; }
};

Expr haveSameBlock(const Pointer &left, const Pointer &right);

/// Turns each pointer variable into an address variable, with an offset variable where one is needed, and translates
/// expressions to match.
class PointerTranslator {
public:
  PointerTranslator(Program &program, const PointsTo &pointsTo, const HeapLayout &layout);

  /// For an expression that is no pointer.
  Expr scalar(const Expr &expr) const;
  Pointer pointer(const Expr &expr) const;
  Expr areEqual(const Pointer &left, const Pointer &right) const;

  /// The type that the variable had at the memory level.
  Type typeOf(VarId id) const { return variables_[id] ? Type::pointer() : program_.variables[id].type; }
  bool hasOffset(VarId id) const { return variables_[id]->offset.has_value(); }
  void assign(VarId target, const Expr &address, const Expr &offset, Block &out, Location location);

private:
  struct Parts {
    PointerForm form;
    std::optional<VarId> offset;
  };
  using Translated = llvm::SmallDenseMap<const void *, Expr, 8>;

  Expr scalar(const Expr &expr, Translated &translated) const;
  std::pair<Expr, Expr> addressAndOffset(const Expr &expr) const;

  Program &program_;
  const PointsTo &pointsTo_;
  const HeapLayout &layout_;
  Table<VarId, std::optional<Parts>> variables_;
};

} // namespace unheap::lower
