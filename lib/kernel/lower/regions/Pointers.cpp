#include "Pointers.h"

namespace unheap::lower {
namespace {

bool mayShareBlock(const Pointer &left, const Pointer &right) {
  for (const Target &one : left.value.targets)
    for (const Target &other : right.value.targets)
      if (one.site == other.site)
        return true;
  return false;
}

bool areSurelyEqual(const Offsets &left, const Offsets &right) {
  return left.empty() || right.empty() || (left.isSingle() && left == right);
}

} // namespace

Expr haveSameBlock(const Pointer &left, const Pointer &right) {
  if (mayShareBlock(left, right))
    return equal(left.address, right.address);
  if (left.form.outside.empty() || right.form.outside.empty())
    return boolean(false);
  bool mayClash = left.form.region && right.form.region && left.form.region != right.form.region;
  return equal(left.address, right.address) && (mayClash ? !left.isObject() : boolean(true));
}

Expr Pointer::isObject() const {
  if (!form.region || form.outside.empty())
    return boolean(form.region.has_value());
  return less(constant(0), address);
}

PointerTranslator::PointerTranslator(Program &program, const PointsTo &pointsTo, const HeapLayout &layout)
    : program_(program), pointsTo_(pointsTo), layout_(layout), variables_(program.variables.size()) {
  for (VarId id : variables_.ids()) {
    if (!program.variables[id].type.isPointer())
      continue;
    Parts &parts = variables_[id].emplace(Parts{layout.formOf(pointsTo.valueOf(id))});
    program.variables[id].type = Type::unbounded();
    if (parts.form.needsOffset()) {
      Variable offset = program.variables[id];
      offset.name += "_offset";
      offset.sourceName += offset.sourceName.empty() ? "" : ".offset";
      parts.offset = program.variables.add(std::move(offset));
    }
    program.variables[id].pointsTo = parts.form.region;
  }
}

Expr PointerTranslator::scalar(const Expr &expr) const {
  Translated translated;
  return scalar(expr, translated);
}

Expr PointerTranslator::scalar(const Expr &expr, Translated &translated) const {
  if (expr.operands().empty())
    return expr;
  if (expr.op() == Op::BlockOf)
    return addressAndOffset(expr.operand(0)).first;
  if (expr.op() == Op::OffsetOf)
    return addressAndOffset(expr.operand(0)).second;
  if (expr.op() == Op::Equal && expr.operand(0).sort() == Sort::Pointer)
    return areEqual(pointer(expr.operand(0)), pointer(expr.operand(1)));
  if (expr.op() == Op::Equal && expr.operand(0).op() == Op::BlockOf && expr.operand(1).op() == Op::BlockOf)
    return haveSameBlock(pointer(expr.operand(0).operand(0)), pointer(expr.operand(1).operand(0)));
  if (auto found = translated.find(expr.identity()); found != translated.end())
    return found->second;
  std::vector<Expr> operands;
  bool changed = false;
  for (const Expr &operand : expr.operands()) {
    operands.push_back(scalar(operand, translated));
    changed |= operands.back().identity() != operand.identity();
  }
  return translated[expr.identity()] = changed ? withOperands(expr, operands) : expr;
}

std::pair<Expr, Expr> PointerTranslator::addressAndOffset(const Expr &expr) const {
  if (expr.isVariable()) {
    const Parts &parts = *variables_[expr.variable()];
    Expr address = program_.ref(expr.variable());
    return {address,
            parts.form.decode(address, parts.offset ? std::optional(program_.ref(*parts.offset)) : std::nullopt)};
  }
  if (expr.op() == Op::MakePointer)
    return {scalar(expr.operand(0)), scalar(expr.operand(1))};
  if (expr.op() == Op::Advance) {
    auto [address, offset] = addressAndOffset(expr.operand(0));
    return {address, offset + scalar(expr.operand(1))};
  }
  Expr condition = scalar(expr.operand(0));
  auto first = addressAndOffset(expr.operand(1)), second = addressAndOffset(expr.operand(2));
  return {ite(condition, first.first, second.first), ite(condition, first.second, second.second)};
}

Pointer PointerTranslator::pointer(const Expr &expr) const {
  auto [address, offset] = addressAndOffset(expr);
  Pointees value = pointsTo_.valueOf(expr);
  PointerForm form = layout_.formOf(value);
  return {address, offset, std::move(value), std::move(form)};
}

Expr PointerTranslator::areEqual(const Pointer &left, const Pointer &right) const {
  bool agreeInside = !mayShareBlock(left, right) || areSurelyEqual(left.form.inside, right.form.inside);
  bool agreeOutside = areSurelyEqual(left.form.outside, right.form.outside);
  Expr sameBlock = haveSameBlock(left, right);
  if (agreeInside && agreeOutside)
    return sameBlock;
  if (!left.form.needsOffset() && !right.form.needsOffset()) {
    bool mayBeInside = mayShareBlock(left, right) && agreeInside;
    bool mayBeOutside = !left.form.outside.empty() && left.form.outside == right.form.outside;
    return sameBlock && ite(left.isObject(), boolean(mayBeInside), boolean(mayBeOutside));
  }
  if (left.form.outside.empty() || right.form.outside.empty())
    return sameBlock && equal(left.offsetInside(), right.offsetInside());
  return sameBlock && equal(left.offset, right.offset);
}

void PointerTranslator::assign(VarId target, const Expr &address, const Expr &offset, Block &out, Location location) {
  const Parts &parts = *variables_[target];
  Expr value = address;
  if (parts.offset && mentions(address, *parts.offset)) {
    value = program_.ref(program_.variables.add({"address", {}, Role::Temporary, {}, parts.form.region}));
    out.emplace_back(Assign{value.variable(), address}, location);
  }
  if (parts.offset)
    out.emplace_back(Assign{*parts.offset, parts.form.encode(offset)}, location);
  out.emplace_back(Assign{target, value}, location);
}

} // namespace unheap::lower
