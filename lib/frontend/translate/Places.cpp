// Lvalues, the accesses to them, and the values of structs and unions.
#include "FunctionTranslator.h"

#include <clang/AST/ExprCXX.h>

namespace unheap::frontend {
namespace {

constexpr Type byteType = Type::machine(8, false);

/// The bits of a bit-field that lie in one byte.
struct BitPiece {
  std::uint64_t byte;
  unsigned inByte, inField, width;
};

std::vector<BitPiece> piecesOf(const clang::FieldDecl *field, const clang::ASTContext &context) {
  std::vector<BitPiece> pieces;
  std::uint64_t first = context.getFieldOffset(field);
  for (unsigned done = 0, width = field->getBitWidthValue(context); done < width; done += pieces.back().width) {
    unsigned inByte = (first + done) % 8;
    pieces.push_back({(first + done) / 8, inByte, done, std::min(8 - inByte, width - done)});
  }
  return pieces;
}

/// Bits `first` to `first + count` of a number that has `width` of them.
Expr bitsOf(const Expr &number, unsigned width, unsigned first, unsigned count) {
  Expr shifted = floorDivide(number, constant(powerOfTwo(first)));
  return first + count >= width ? shifted : modulo(shifted, constant(powerOfTwo(count)));
}

/// An lvalue, or like `f().member` and the argument for a transparent union, an rvalue that has the form of one.
bool namesObject(const clang::Expr *expr) {
  return expr->isGLValue() || llvm::isa<clang::MemberExpr, clang::CompoundLiteralExpr>(expr);
}

/// The `a[i]` of `a[i].link.next`.
const clang::Expr *outermostObject(const clang::Expr *expr) {
  const auto *access = llvm::dyn_cast<clang::MemberExpr>(expr->IgnoreParens());
  return access && !access->isArrow() ? outermostObject(access->getBase()) : expr->IgnoreParens();
}

/// The last name in an expression such as `p->next`, to name temporaries after.
std::string nameIn(const clang::Expr *expr) {
  expr = expr->IgnoreParenCasts();
  if (const auto *reference = llvm::dyn_cast<clang::DeclRefExpr>(expr))
    return reference->getDecl()->getNameAsString();
  if (const auto *access = llvm::dyn_cast<clang::MemberExpr>(expr))
    return access->getMemberDecl()->getNameAsString();
  return "";
}

std::string joinName(const std::string &owner, const std::string &part) {
  return owner.empty() || part.empty() ? owner + part : owner + "_" + part;
}

} // namespace

FunctionTranslator::Place FunctionTranslator::place(const clang::Expr *expr) {
  Place result = placeOfAnyType(expr);
  if (result.type->isAtomicType())
    result.type = result.type.getAtomicUnqualifiedType();
  if (result.bitField && isWide(result.type))
    code_.refuse("a bit-field of a 128-bit type is not supported");
  return result;
}

FunctionTranslator::Place FunctionTranslator::placeOfAnyType(const clang::Expr *expr) {
  using clang::Stmt;
  expr = expr->IgnoreParens();
  auto here = code_.at(expr->getExprLoc());
  if (!namesObject(expr) && isAggregate(expr->getType()))
    return {aggregate(expr), expr->getType()};
  switch (expr->getStmtClass()) {
  case Stmt::DeclRefExprClass:
    if (const auto *variable = llvm::dyn_cast<clang::VarDecl>(llvm::cast<clang::DeclRefExpr>(expr)->getDecl()))
      return variablePlace(variable, expr->getType());
    break;
  case Stmt::MemberExprClass: {
    const auto *access = llvm::cast<clang::MemberExpr>(expr);
    const clang::Expr *base = access->getBase();
    Place record{access->isArrow() ? exact(base) : place(base).where};
    record.name = nameIn(base);
    return member(record, llvm::cast<clang::FieldDecl>(access->getMemberDecl()));
  }
  case Stmt::ArraySubscriptExprClass: {
    const auto *element = llvm::cast<clang::ArraySubscriptExpr>(expr);
    if (!element->getBase()->getType()->isPointerType())
      break;
    auto [pointer, index] = operands(element->getLHS(), element->getRHS());
    if (element->getBase() != element->getLHS())
      std::swap(pointer, index);
    return {moveBy(clang::BO_Add, pointer, index, element->getBase()->getType(), element != addressed_),
            expr->getType(), true, nullptr, joinName(nameIn(element->getBase()), "item")};
  }
  case Stmt::UnaryOperatorClass:
    if (const auto *access = llvm::cast<clang::UnaryOperator>(expr); access->getOpcode() == clang::UO_Deref)
      return {exact(access->getSubExpr()), expr->getType(), true, nullptr,
              joinName(nameIn(access->getSubExpr()), "value")};
    break;
  case Stmt::StringLiteralClass:
    return {translation_.literalFor(llvm::cast<clang::StringLiteral>(expr), source_), expr->getType()};
  case Stmt::PredefinedExprClass:
    return place(llvm::cast<clang::PredefinedExpr>(expr)->getFunctionName());
  case Stmt::CompoundLiteralExprClass:
    return compoundLiteral(llvm::cast<clang::CompoundLiteralExpr>(expr));
  case Stmt::ConstantExprClass:
    return place(llvm::cast<clang::ConstantExpr>(expr)->getSubExpr());
  case Stmt::MaterializeTemporaryExprClass:
    return {snapshot(llvm::cast<clang::MaterializeTemporaryExpr>(expr)->getSubExpr()), expr->getType()};
  default:
    break;
  }
  refuse(expr);
}

FunctionTranslator::Place FunctionTranslator::variablePlace(const clang::VarDecl *variable, clang::QualType type) {
  if (variable->hasLocalStorage())
    return placeAt(homeOf(variable), variable);
  const clang::VarDecl *definition = translation_.linker().definitionOf(variable);
  Home home = translation_.globalFor(definition);
  if (!isDefinition(definition) &&
      (variable->isWeak() || ((!type->isArithmeticType() || isWide(type)) && !standardStream(definition))))
    code_.emit(GiveUp{"'" + variable->getNameAsString() + "' has no definition"});
  if (!home.isInMemory && layouts_.scalarOf(type) != program_.variables[home.variable].type)
    code_.refuse("'" + variable->getNameAsString() + "' is defined with another type");
  Place result = placeAt(home, variable);
  result.type = type;
  return result;
}

FunctionTranslator::Place FunctionTranslator::placeAt(Home home, const clang::VarDecl *variable) {
  return {program_.ref(home.variable), variable->getType(), home.isInMemory, nullptr,
          home.isInMemory ? variable->getNameAsString() + "_value" : ""};
}

FunctionTranslator::Place FunctionTranslator::member(const Place &record, const clang::FieldDecl *field) {
  std::string name = joinName(record.name, field->getNameAsString());
  if (field->isBitField())
    return {record.where, field->getType(), true, field, name};
  return {advance(record.where, constant(context_.getFieldOffset(field) / 8)), field->getType(), true, nullptr, name};
}

/// The models of `printf` and its like do not look at these variables.
void FunctionTranslator::refuseChangeOfStream(const clang::Expr *target) {
  const auto *reference = llvm::dyn_cast<clang::DeclRefExpr>(target->IgnoreParens());
  const auto *variable = reference ? llvm::dyn_cast<clang::VarDecl>(reference->getDecl()) : nullptr;
  if (variable && standardStream(variable) && !isDefinition(translation_.linker().definitionOf(variable)))
    code_.refuse("changing '" + variable->getNameAsString() + "' is not supported");
}

Expr FunctionTranslator::addressOf(const clang::Expr *expr) {
  refuseChangeOfStream(expr);
  const auto *reference = llvm::dyn_cast<clang::DeclRefExpr>(expr->IgnoreParens());
  if (const auto *function = reference ? llvm::dyn_cast<clang::FunctionDecl>(reference->getDecl()) : nullptr) {
    if (function->isWeak() && !translation_.linker().definitionOf(function))
      code_.refuse("the address of a weak function without a body is not supported");
    return translation_.pointerTo(function);
  }
  llvm::SaveAndRestore addressed(addressed_, outermostObject(expr));
  Place object = place(expr);
  if (!object.isInMemory)
    code_.refuse("taking the address of a variable is not supported in this place");
  return object.where;
}

Operand FunctionTranslator::read(const Place &from) {
  if (isWide(from.type)) {
    const Expr object = temporaryObject(from.type);
    copy(object, from.where, from.type);
    return {object, Type::pointer()};
  }
  Type type = typeOf(from.type);
  if (!from.isInMemory)
    return {from.where, type};
  return {from.bitField ? readBits(from) : code_.load(from.where, type, from.name.empty() ? "value" : from.name), type};
}

/// Returns what the place holds afterwards.
Operand FunctionTranslator::write(const Place &to, const Operand &operand) {
  if (isWide(to.type)) {
    copy(to.where, operand.value, to.type);
    return operand;
  }
  Type type = typeOf(to.type);
  if (!to.isInMemory) {
    code_.assign(to.where.variable(), arithmetic_.represent({operand.value, to.where.type()}));
    return {to.where, type};
  }
  Expr stored = arithmetic_.represent({operand.value, type});
  if (to.bitField)
    return {writeBits(to, stored), type};
  code_.emit(Store{to.where, stored, type});
  return {stored, type};
}

Expr FunctionTranslator::readBits(const Place &from) {
  Expr number = constant(0);
  for (const BitPiece &piece : piecesOf(from.bitField, context_)) {
    Expr byte = code_.load(advance(from.where, constant(piece.byte)), byteType, "bits");
    number = number + bitsOf(byte, 8, piece.inByte, piece.width) * constant(powerOfTwo(piece.inField));
  }
  Type type = typeOf(from.type);
  return type.isSigned ? wrap(Type::machine(from.bitField->getBitWidthValue(context_), true), number) : number;
}

Expr FunctionTranslator::writeBits(const Place &to, const Expr &number) {
  unsigned width = to.bitField->getBitWidthValue(context_);
  Expr bits = wrap(Type::machine(width, false), number);
  for (const BitPiece &piece : piecesOf(to.bitField, context_)) {
    Expr address = advance(to.where, constant(piece.byte));
    Expr byte = bitsOf(bits, width, piece.inField, piece.width) * constant(powerOfTwo(piece.inByte));
    if (piece.width < 8) {
      Expr old = code_.load(address, byteType, "bits");
      unsigned end = piece.inByte + piece.width;
      byte = byte + bitsOf(old, 8, 0, piece.inByte);
      if (end < 8)
        byte = byte + bitsOf(old, 8, end, 8 - end) * constant(powerOfTwo(end));
    }
    code_.emit(Store{address, byte, byteType});
  }
  return wrap(Type::machine(width, typeOf(to.type).isSigned), number);
}

Expr FunctionTranslator::aggregate(const clang::Expr *expr) {
  expr = expr->IgnoreParens();
  auto here = code_.at(expr->getExprLoc());
  if (namesObject(expr))
    return place(expr).where;
  if (const auto *full = llvm::dyn_cast<clang::FullExpr>(expr))
    return aggregate(full->getSubExpr());
  if (const auto *argument = llvm::dyn_cast<clang::VAArgExpr>(expr))
    return nextVariadic(argument);
  if (const std::optional<Operand> result = isWide(expr->getType()) ? wideResult(expr) : std::nullopt)
    return result->value;
  if (const auto *cast = llvm::dyn_cast<clang::CastExpr>(expr); cast && cast->getCastKind() != clang::CK_ToUnion) {
    if (cast->getCastKind() != clang::CK_LValueToRValue && cast->getCastKind() != clang::CK_NoOp)
      refuse(expr);
    return aggregate(cast->getSubExpr());
  }
  if (const auto *binary = llvm::dyn_cast<clang::BinaryOperator>(expr)) {
    if (binary->isCommaOp()) {
      discard(binary->getLHS());
      return aggregate(binary->getRHS());
    }
    Expr destination = place(binary->getLHS()).where;
    std::size_t mark = code_.mark();
    Expr origin = aggregate(binary->getRHS());
    destination = code_.valueAt(mark, destination, Type::pointer());
    copy(destination, origin, expr->getType());
    return destination;
  }
  if (const auto *choice = llvm::dyn_cast<clang::ConditionalOperator>(expr))
    return choose(
        condition(choice->getCond()), Type::pointer(), [&] { return aggregate(choice->getTrueExpr()); },
        [&] { return aggregate(choice->getFalseExpr()); });
  if (!llvm::isa<clang::CallExpr, clang::StmtExpr, clang::CastExpr>(expr))
    refuse(expr);
  return snapshot(expr);
}

Expr FunctionTranslator::snapshot(const clang::Expr *expr) {
  Expr object = temporaryObject(expr->getType());
  aggregateInto(object, expr);
  return object;
}

/// Nothing that the expression does can reach the destination.
void FunctionTranslator::aggregateInto(const Expr &destination, const clang::Expr *expr) {
  expr = expr->IgnoreParens();
  const auto *cast = llvm::dyn_cast<clang::CastExpr>(expr);
  if (const auto *called = llvm::dyn_cast<clang::CallExpr>(expr))
    call(called, destination);
  else if (const auto *block = llvm::dyn_cast<clang::StmtExpr>(expr))
    statementExpression(block, destination);
  else if (cast && cast->getCastKind() == clang::CK_ToUnion)
    initialise(member({destination}, cast->getTargetUnionField()), cast->getSubExpr(), false);
  else
    copy(destination, aggregate(expr), expr->getType());
}

void FunctionTranslator::copy(const Expr &destination, const Expr &origin, clang::QualType type) {
  std::optional<std::vector<Layouts::Scalar>> parts = layouts_.tilesOf(type);
  if (!parts)
    return code_.emit(Copy{destination, origin, sizeOf(type)});
  std::vector<Expr> values;
  for (const Layouts::Scalar &part : *parts) {
    std::string name = part.name.substr(part.name.rfind('.') + 1);
    values.push_back(code_.load(advance(origin, constant(part.offset)), part.type, joinName("copied", name)));
  }
  for (auto [part, value] : llvm::zip(*parts, values))
    code_.emit(Store{advance(destination, constant(part.offset)), value, part.type});
}

} // namespace unheap::frontend
