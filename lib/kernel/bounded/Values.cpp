// Expressions, variables and arbitrary values.
#include "Executor.h"

#include "unheap/support/Error.h"

namespace unheap::bounded {

Term Executor::number(const ir::Expr &expr) {
  switch (expr.op()) {
  case ir::Op::Constant:
    if (const Integer value = expr.value(); value <= -Term::limit || value >= Term::limit)
      return terms_.add(terms_.mul(value >> 64U, powerOfTwo(64)), value & (powerOfTwo(64) - 1));
    return expr.value();
  case ir::Op::Variable:
    return simplified(variable(expr.variable()).number);
  case ir::Op::Not:
    return terms_.negate(number(expr.operand(0)));
  case ir::Op::And:
  case ir::Op::Or: {
    const Term deciding = expr.op() == ir::Op::Or ? 1 : 0;
    Term result = terms_.negate(deciding);
    for (const ir::Expr &operand : expr.operands()) {
      const Term truth = simplified(number(operand));
      if (truth == deciding)
        return deciding;
      if (!truth.isKnown())
        result = deciding == 1 ? terms_.either(result, truth) : terms_.both(result, truth);
    }
    return result;
  }
  case ir::Op::Ite: {
    const Term condition = simplified(number(expr.operand(0)));
    if (condition.isKnown())
      return number(expr.operand(condition != 0 ? 1 : 2));
    const Term whenTrue = number(expr.operand(1));
    return terms_.ite(condition, whenTrue, number(expr.operand(2)));
  }
  case ir::Op::Wrap:
    // Only the lowest bits of a large product are needed, so it takes no node.
    if (const ir::Expr &product = expr.operand(0); product.op() == ir::Op::Mul && expr.type().bits == 64) {
      const Term left = number(product.operand(0)), right = number(product.operand(1));
      return wrap(expr.type(), left.isKnown() && right.isKnown()
                                   ? expr.type().wrap(applyOperation(ir::Op::Mul, {}, left.value(), right.value()))
                                   : terms_.mul(narrowed(left), narrowed(right)));
    }
    return wrap(expr.type(), number(expr.operand(0)));
  case ir::Op::PowerOfTwo:
    return terms_.twoToThe(number(expr.operand(0)));
  case ir::Op::BlockOf:
    return pointer(expr.operand(0)).block;
  case ir::Op::OffsetOf:
    return blocks_.offsetOf(pointer(expr.operand(0)), state_.knowledge);
  case ir::Op::Select:
  case ir::Op::Apply:
    internalError("a stream or an uninterpreted function at the memory level");
  default:
    return operation(expr);
  }
}

Term Executor::operation(const ir::Expr &expr) {
  if (expr.operand(0).sort() == ir::Sort::Pointer) {
    const Value left = pointer(expr.operand(0)), right = pointer(expr.operand(1));
    if (left == right)
      return 1;
    return blocks_.areEqual(left, right, state_.knowledge);
  }
  const Term left = number(expr.operand(0)), right = number(expr.operand(1));
  auto isWord = [](Term term) { return term.value() > -powerOfTwo(60) && term.value() < powerOfTwo(60); };
  if (isWord(left) && isWord(right))
    return applyOperation(expr.op(), expr.type(), left.value(), right.value());
  switch (expr.op()) {
  case ir::Op::Add:
    return terms_.add(left, right);
  case ir::Op::Sub:
    return terms_.sub(left, right);
  case ir::Op::Mul:
    return left.isKnown() || right.isKnown() ? terms_.mul(left, right) : terms_.mul(narrowed(left), narrowed(right));
  case ir::Op::Div:
  case ir::Op::Rem:
    return terms_.divide(expr.op() == ir::Op::Div ? Op::Div : Op::Rem, narrowed(left), narrowed(right));
  case ir::Op::FloorDiv:
    return terms_.floorDivide(left, right);
  case ir::Op::Mod:
    return terms_.modulo(left, right);
  case ir::Op::BitAnd:
    return terms_.bitwise(Op::BitAnd, left, right);
  case ir::Op::BitOr:
    return terms_.bitwise(Op::BitOr, left, right);
  case ir::Op::BitXor:
    return terms_.bitwise(Op::BitXor, left, right);
  case ir::Op::Equal:
    return terms_.equal(left, right);
  case ir::Op::Less:
    return terms_.less(left, right);
  default:
    return terms_.atMost(left, right);
  }
}

Term Executor::wrap(ir::Type type, Term term) {
  if (term.isKnown())
    return type.wrap(term.value());
  // Without the wrap a term keeps its form, but it must not grow without end.
  const bool isNeedless = terms_.width(term) <= type.bits + 8U && state_.knowledge.range(term).fits(type);
  return isNeedless ? term : terms_.wrap(type, term);
}

/// The same value on the present runs, in as few bits as they need. That pays before a product or a quotient.
Term Executor::narrowed(Term term) {
  const Interval range = state_.knowledge.range(term);
  if (term.isKnown() || !range.isFinite() || terms_.is(term, Op::PowerOfTwo))
    return term;
  const unsigned width =
      range.low >= 0 ? terms_.width(range.high) : std::max(terms_.width(range.low), terms_.width(range.high) + 1);
  if (width >= terms_.width(term))
    return term;
  const Term result = terms_.wrap(ir::Type::machine(width, range.low < 0), term);
  state_.knowledge.narrow(result, range);
  return result;
}

/// The block and the offset keep making the same choices, so that each block finds its own offset.
Value Executor::simplifiedPointer(const Value &value) const {
  const Term block = simplified(value.block);
  if (value.block.isKnown() || !block.isKnown())
    return block.isKnown() ? Value{simplified(value.number), block} : value;
  const Targets targets = blocks_.targetsOf(value, state_.knowledge);
  return {targets.size() == 1 ? targets.front().offset : value.number, block};
}

Value Executor::pointer(const ir::Expr &expr) {
  switch (expr.op()) {
  case ir::Op::Variable:
    return simplifiedPointer(variable(expr.variable()));
  case ir::Op::MakePointer: {
    const Value made{number(expr.operand(1)), number(expr.operand(0))};
    if (!made.block.isKnown())
      internalError("a pointer is made from a block that is no constant");
    return made.block == 0 && !made.number.isKnown() && blocks_.hasExposed() ? blocks_.pointerFrom(made) : made;
  }
  case ir::Op::Advance: {
    const Value moved = pointer(expr.operand(0));
    return {terms_.add(moved.number, number(expr.operand(1))), moved.block};
  }
  case ir::Op::Ite: {
    const Term condition = simplified(number(expr.operand(0)));
    if (condition.isKnown())
      return pointer(expr.operand(condition != 0 ? 1 : 2));
    const Value whenTrue = pointer(expr.operand(1));
    return access().choose(condition, whenTrue, pointer(expr.operand(2)));
  }
  default:
    internalError("an expression of sort pointer has no pointer operation");
  }
}

void Executor::assign(ir::VarId target, const Value &value) {
  const ir::Type type = program_.variables[target].type;
  const bool hasGrown = !value.number.isKnown() && type.isMachine() && terms_.width(value.number) > type.bits + 8U;
  variable(target) = hasGrown ? Value{terms_.wrap(type, value.number)} : value;
}

void Executor::record(Event::Kind kind, const Value &value, bool isPointer) {
  std::vector<Event> &events = formula_.events;
  // Allocations and values are counted apart, so the last of its own kind may be the one before the last.
  for (Event &earlier : llvm::reverse(llvm::MutableArrayRef(events).take_back(2))) {
    if (earlier.kind != kind)
      continue;
    const bool isOpen =
        kind == Event::Values ? earlier.value.number.isKnown() : earlier.value.block.value() + 1 == value.block.value();
    if (!isOpen || earlier.guard != guard())
      break;
    earlier = {kind, guard(), earlier.count + 1, value, isPointer};
    return;
  }
  events.push_back({kind, guard(), 1, value, isPointer});
}

/// An arbitrary pointer is a number: it may be null, a function, or the address of a block that the program has
/// exposed.
Term Executor::arbitrary(ir::Type type) {
  if (type.isPointer())
    type = blocks_.offsetType();
  return type.sort == ir::Sort::Bool ? terms_.symbol(1, false) : terms_.symbol(type.bits, type.isSigned);
}

Term Executor::uninterpreted(const ir::Havoc &statement, ir::Type type) {
  std::vector<Value> arguments;
  for (const ir::Expr &operand : statement.computation->operands)
    arguments.push_back(evaluate(operand));
  auto &applications = applications_[statement.source];
  const auto same = llvm::find_if(applications, [&](const auto &earlier) { return earlier.first == arguments; });
  if (same != applications.end())
    return same->second;
  Term result = arbitrary(type);
  for (const auto &[others, earlier] : applications) {
    Term areSame = others.size() == arguments.size() ? 1 : 0;
    for (const auto &[left, right] : llvm::zip(arguments, others))
      areSame = terms_.both(
          areSame, terms_.both(terms_.equal(left.block, right.block), terms_.equal(left.number, right.number)));
    result = terms_.ite(areSame, earlier, result);
  }
  return applications.emplace_back(std::move(arguments), result).second;
}

Term Executor::computed(const ir::Havoc &statement, ir::Type type) {
  const ir::Computation &computation = *statement.computation;
  const ir::Primitive primitive = computation.primitive;
  if (primitive == ir::Primitive::Uninterpreted)
    return uninterpreted(statement, type);
  if (primitive == ir::Primitive::Address)
    return blocks_.expose(pointer(computation.operands[0]));
  if (!computation.isFloating())
    return bytesLeft(pointer(computation.operands[0]), primitive == ir::Primitive::WritableBytes);

  llvm::SmallVector<Term> operands;
  llvm::SmallVector<Integer> numbers;
  for (const ir::Expr &operand : computation.operands)
    numbers.push_back(operands.emplace_back(number(operand)).value());
  Term whole;
  if (llvm::all_of(operands, std::mem_fn(&Term::isKnown)))
    whole = computeFloat(primitive, computation.operandFormat, computation.resultFormat, numbers);
  else if (isExpressible(primitive))
    whole = terms_.floating({Op::Float, 0, 0, primitive, computation.operandFormat, computation.resultFormat},
                            operands[0], operands.size() > 1 ? operands[1] : 0);
  else
    return arbitrary(type);
  return terms_.slice(whole, computation.skippedBits, type.bits);
}

void Executor::execute(const ir::Havoc &statement) {
  const ir::Type type = program_.variables[statement.target].type;
  if (type == ir::Type::unbounded() || type == ir::Type::stream())
    internalError("an arbitrary value without a C type at the memory level");
  const Value value{statement.computation ? wrap(type, computed(statement, type)) : arbitrary(type)};
  if (statement.origin == ir::Origin::Unspecified)
    formula_.isUsual = terms_.both(formula_.isUsual, terms_.equal(value.number, 0));
  choices_ += statement.origin == ir::Origin::Input ? 1 : 0;
  record(Event::Values, value, type.isPointer());
  variable(statement.target) = value;
}

} // namespace unheap::bounded
