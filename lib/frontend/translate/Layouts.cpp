#include "Layouts.h"

#include <clang/AST/Decl.h>

namespace unheap::frontend {
namespace {

constexpr std::size_t mostShapeMembers = 512;
constexpr std::size_t mostCopiedParts = 16;

std::string joinPath(const std::string &outer, const std::string &inner) {
  return outer.empty() || inner.empty() ? outer + inner : outer + "." + inner;
}

std::string shapeName(clang::QualType type) {
  if (const clang::TagDecl *tag = type->getAsTagDecl()) {
    if (const clang::TypedefNameDecl *alias = tag->getTypedefNameForAnonDecl())
      return alias->getNameAsString();
    return tag->getIdentifier() ? tag->getNameAsString() : "anonymous";
  }
  if (type->isPointerType())
    return shapeName(type->getPointeeType().getCanonicalType().getUnqualifiedType()) + "_ptr";
  if (!type->isBuiltinType())
    return type->isArrayType() ? "array" : "function";
  std::string name = type.getAsString();
  std::ranges::replace(name, ' ', '_');
  return name;
}

bool isSameShape(const ir::Shape &left, const ir::Shape &right) {
  auto keyOf = [](const ir::Shape::Member &m) { return std::tie(m.name, m.offset, m.type, m.count, m.stride); };
  return left.size == right.size && std::ranges::equal(left.members, right.members, {}, keyOf, keyOf);
}

std::optional<std::vector<Layouts::Scalar>> expandMembers(const ir::Shape &shape) {
  std::vector<Layouts::Scalar> parts;
  for (const ir::Shape::Member &member : shape.members) {
    if (parts.size() + member.count > mostCopiedParts)
      return std::nullopt;
    for (std::uint64_t index = 0; index < member.count; ++index)
      parts.push_back({member.name, member.offset + index * member.stride, member.type});
  }
  return parts;
}

std::vector<Range> gapsBetween(std::vector<Range> covered, std::uint64_t size) {
  std::ranges::sort(covered, {}, &Range::start);
  covered.push_back({size, size});
  std::vector<Range> gaps;
  std::uint64_t reached = 0;
  for (Range range : covered) {
    if (reached < range.start)
      gaps.push_back({reached, range.start});
    reached = std::max(reached, range.end);
  }
  return gaps;
}

} // namespace

std::vector<Layouts::Scalar> fillersFor(Range range) {
  std::vector<Layouts::Scalar> fillers;
  while (range.start < range.end) {
    unsigned width = 8;
    while (range.start % width != 0 || range.start + width > range.end)
      width /= 2;
    fillers.push_back({"padding", range.start, ir::Type::machine(8 * width, false)});
    range.start += width;
  }
  return fillers;
}

std::optional<ir::Type> Layouts::scalarOf(clang::QualType type) const {
  type = type.getAtomicUnqualifiedType();
  if (type->isPointerType() || type->isNullPtrType())
    return ir::Type::pointer();
  if (type->isBooleanType())
    return ir::Type::machine(1, false);
  if ((!type->isIntegerType() && !type->isRealFloatingType()) || type->isBitIntType() || isWide(type))
    return std::nullopt;
  std::uint64_t bits = context_.getTypeSize(type);
  if (bits > 64)
    return std::nullopt;
  return ir::Type::machine(bits, type->isSignedIntegerOrEnumerationType());
}

std::uint64_t Layouts::sizeOf(clang::QualType type) const {
  return type->isVoidType() || type->isFunctionType() ? 1 : context_.getTypeSizeInChars(type).getQuantity();
}

std::optional<ir::ShapeId> Layouts::shapeOf(clang::QualType type) {
  type = context_.getBaseElementType(type);
  if (type->isIncompleteType() || type->isFunctionType())
    return std::nullopt;
  Layout &layout = layoutOf(type);
  if (!layout.id) {
    std::vector<ir::ShapeId> &known = shapesByName_[layout.shape.name];
    auto same = llvm::find_if(known, [&](ir::ShapeId id) { return isSameShape(program_.shapes[id], layout.shape); });
    layout.id = same != known.end() ? *same : known.emplace_back(program_.shapes.add(layout.shape));
  }
  return layout.id;
}

const std::optional<std::vector<Layouts::Scalar>> &Layouts::partsOf(clang::QualType type) {
  return layoutOf(type).parts;
}

std::optional<std::vector<Layouts::Scalar>> Layouts::tilesOf(clang::QualType type) {
  std::optional<std::vector<Scalar>> tiles = partsOf(type);
  if (!tiles)
    return std::nullopt;
  std::vector<Range> covered;
  for (Scalar &tile : *tiles) {
    covered.push_back({tile.offset, tile.offset + program_.bytesOf(tile.type)});
    if (tile.type.bits == 1)
      tile.type.bits = 8;
  }
  for (Range gap : gapsBetween(std::move(covered), sizeOf(type)))
    llvm::append_range(*tiles, fillersFor(gap));
  return tiles->size() <= 2 * mostCopiedParts ? tiles : std::nullopt;
}

Range Layouts::bitsOf(const clang::FieldDecl *field, std::uint64_t recordStart) const {
  std::uint64_t first = recordStart + context_.getFieldOffset(field);
  return {first, first + (field->isBitField() ? field->getBitWidthValue(context_) : 8 * sizeOf(field->getType()))};
}

std::vector<Range> Layouts::bytesAround(llvm::ArrayRef<const clang::FieldDecl *> fields, clang::QualType record) const {
  std::vector<Range> covered;
  for (const clang::FieldDecl *field : fields)
    covered.push_back(bitsOf(field, 0));
  std::vector<Range> gaps = gapsBetween(std::move(covered), 8 * sizeOf(record));
  for (Range &gap : gaps)
    gap = {gap.start / 8, llvm::divideCeil(gap.end, 8)};
  return gaps;
}

void Layouts::addValueBits(clang::QualType type, Range bits, std::vector<Range> &covered) const {
  if (const clang::RecordDecl *record = type->getAsRecordDecl()) {
    for (const clang::FieldDecl *field : record->fields())
      if (!field->isUnnamedBitField())
        addValueBits(field->getType(), bitsOf(field, bits.start), covered);
  } else if (const clang::ArrayType *array = context_.getAsArrayType(type)) {
    for (std::uint64_t first = bits.start, stride = 8 * sizeOf(array->getElementType()); first < bits.end;
         first += stride)
      addValueBits(array->getElementType(), {first, first + stride}, covered);
  } else {
    covered.push_back(bits);
  }
}

std::vector<Range> Layouts::paddingOf(clang::QualType type) const {
  std::vector<Range> covered;
  addValueBits(type, {0, 8 * sizeOf(type)}, covered);
  std::vector<Range> gaps = gapsBetween(std::move(covered), 8 * sizeOf(type));
  for (Range &gap : gaps)
    gap = {llvm::divideCeil(gap.start, 8), gap.end / 8};
  std::erase_if(gaps, [](Range gap) { return gap.start >= gap.end; });
  return gaps;
}

Layouts::Layout &Layouts::layoutOf(clang::QualType type) {
  type = type.getCanonicalType().getUnqualifiedType();
  auto [entry, isNew] = layouts_.try_emplace(type.getTypePtr());
  Layout &layout = entry->second;
  if (!isNew)
    return layout;
  layout.shape.name = shapeName(type);
  layout.shape.size = sizeOf(type);
  if (std::optional<ir::Type> scalar = scalarOf(type))
    layout.shape.members.push_back({"", 0, *scalar});
  else if (const clang::RecordDecl *record = type->getAsRecordDecl())
    addFields(layout, record);
  else if (const clang::ArrayType *array = context_.getAsArrayType(type))
    addElements(layout, array);
  else
    layout.isPlain = false;

  std::vector<ir::Shape::Member> &members = layout.shape.members;
  std::ranges::sort(members, {}, [](const ir::Shape::Member &m) { return std::tie(m.offset, m.name, m.count); });
  if (members.size() > mostShapeMembers)
    members.resize(mostShapeMembers);
  if (layout.isPlain)
    layout.parts = expandMembers(layout.shape);
  return layout;
}

void Layouts::addFields(Layout &layout, const clang::RecordDecl *record) {
  layout.isPlain = !record->isUnion();
  std::vector<ir::Shape::Member> &members = layout.shape.members;
  for (const clang::FieldDecl *field : record->fields()) {
    std::uint64_t firstBit = context_.getFieldOffset(field);
    if (field->isUnnamedBitField())
      continue;
    if (field->isBitField()) {
      // Bit-fields are accessed a byte at a time, so that neighbours agree on the cells that they share.
      for (std::uint64_t byte = firstBit / 8; byte * 8 < firstBit + field->getBitWidthValue(context_); ++byte)
        if (members.empty() || members.back().offset != byte || members.back().count == 0)
          members.push_back({field->getNameAsString(), byte, ir::Type::machine(8, false)});
      continue;
    }
    const Layout &inner = layoutOf(field->getType());
    layout.isPlain &= inner.isPlain;
    for (ir::Shape::Member member : inner.shape.members) {
      member.name = joinPath(field->getNameAsString(), member.name);
      member.offset += firstBit / 8;
      members.push_back(std::move(member));
    }
  }
}

void Layouts::addElements(Layout &layout, const clang::ArrayType *array) {
  const auto *sized = llvm::dyn_cast<clang::ConstantArrayType>(array);
  std::uint64_t count = sized ? sized->getZExtSize() : 0;
  const Layout &element = layoutOf(array->getElementType());
  std::uint64_t stride = element.shape.size;
  // An array of characters may be a buffer with a pointer in it.
  layout.isPlain = element.isPlain && (stride > 1 || count < program_.pointerBytes());
  std::vector<ir::Shape::Member> &members = layout.shape.members;
  for (const ir::Shape::Member &member : element.shape.members) {
    if (member.count > 1 && member.count * member.stride == stride) {
      members.push_back({member.name, member.offset, member.type, count * member.count, member.stride});
      continue;
    }
    for (std::uint64_t index = 0; index < member.count && members.size() < mostShapeMembers; ++index)
      members.push_back({member.name, member.offset + index * member.stride, member.type, count, stride});
  }
}

bool isWide(clang::QualType type) {
  const auto *builtIn = type.getAtomicUnqualifiedType()->getAs<clang::BuiltinType>();
  return builtIn &&
         llvm::is_contained({clang::BuiltinType::Int128, clang::BuiltinType::UInt128, clang::BuiltinType::LongDouble},
                            builtIn->getKind());
}

std::string portableName(clang::QualType type) {
  type = type.getCanonicalType().getUnqualifiedType();
  if (const auto *enumeration = type->getAs<clang::EnumType>())
    return portableName(enumeration->getDecl()->getIntegerType());
  if (type->isPointerType())
    return "void *";
  return type->isBooleanType() ? "_Bool" : type.getAsString();
}

unsigned variadicClassOf(clang::QualType type, const clang::ASTContext &context) {
  if (type->isIncompleteType())
    return 0;
  const std::uint64_t bits = context.getTypeSize(type);
  const unsigned kind = type->isRecordType() ? 1 : type->isFloatingType() ? 2 : 0;
  return kind == 0 && bits <= context.getTypeSize(context.VoidPtrTy) ? 0 : bits + kind;
}

} // namespace unheap::frontend
