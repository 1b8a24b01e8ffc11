#include "Kinds.h"

#include "Tactics.h"
#include "unheap/ir/Printer.h"
#include "unheap/ir/Walk.h"
#include "unheap/kernel/separation/Contents.h"

#include <numeric>

namespace unheap::shape {
namespace {

constexpr Integer longestHeader = 64;

bool isWrapper(const ir::Function &function) {
  unsigned stores = 0;
  forEachStatement(function.body, [&](const ir::Stmt &statement) { stores += statement.is<ir::Store>() ? 1 : 0; });
  return stores == 0 && function.result == ir::Type::pointer();
}

/// If the size is a constant plus a product, and not as in `calloc(1, size)`: that constant.
std::optional<Integer> startOfItems(const Expr &size, const Frame &frame) {
  if (size.op() == ir::Op::Wrap)
    return startOfItems(size.operand(0), frame);
  if (size.op() == ir::Op::Add) {
    std::size_t fixed = size.operand(0).isConstant() ? 0 : 1;
    std::optional<Integer> start = startOfItems(size.operand(1 - fixed), frame);
    return start && size.operand(fixed).isConstant() ? std::optional(*start + size.operand(fixed).value())
                                                     : std::nullopt;
  }
  auto isOne = [&](const Expr &factor) {
    return factor.isVariable() &&
           llvm::is_contained(frame.variables, std::pair(factor.variable(), Value::integer(ir::constant(1))));
  };
  return size.op() == ir::Op::Mul && llvm::none_of(size.operands(), isOne) ? std::optional<Integer>(0) : std::nullopt;
}

std::map<Address, Integer> lowestOffsetsIn(Path &path) {
  std::map<Address, Integer> lowest;
  forEachValue(path, [&](const Value &value) {
    if (value.kind == Value::Pointer && value.term.isConstant()) {
      Integer &offset = lowest.try_emplace(value.address(), value.term.value()).first->second;
      offset = std::min(offset, value.term.value());
    }
  });
  return lowest;
}

} // namespace

KindId Kinds::add(Kind kind) {
  kinds_.push_back(std::move(kind));
  return static_cast<KindId>(kinds_.size() - 1);
}

KindId Kinds::elementOf(Kind element, Integer stride) {
  auto [known, isNew] = elements_.try_emplace({element.name, stride});
  if (isNew)
    known->second = add(std::move(element));
  return known->second;
}

KindId Kinds::untypedElement(Integer stride) {
  if (stride == 1)
    return elementOf({"char", {{0, ir::Type::machine(8, true), ""}}}, 1);
  return elementOf({.name = "item" + toString(stride), .hasOtherCells = true, .hasType = false}, stride);
}

Kind Kinds::layOut(const ir::Shape &shape) {
  Kind kind{shape.name};
  std::vector<Kind::Member> members;
  std::vector<Kind> elements;
  for (const ir::Shape::Member &member : shape.members) {
    Kind::Member cell{member.offset, cellTypeFor(member.type), member.name};
    kind.holdsPointers |= member.type.isPointer();
    if (member.count != 0 && member.count < shortestArray) {
      for (std::uint64_t number = 0; number < member.count; ++number, cell.offset += member.stride)
        members.emplace_back(cell).name += member.count > 1 ? '[' + std::to_string(number) + ']' : "";
      continue;
    }
    if (kind.arrays.empty() || cell.offset >= kind.arrays.back().start + kind.arrays.back().stride) {
      if (!kind.arrays.empty() && (!kind.arrays.back().end || cell.offset < *kind.arrays.back().end)) {
        kind.hasOtherCells = true;
        continue;
      }
      std::optional<Integer> end;
      if (member.count != 0)
        end = std::min<Integer>(cell.offset + (Integer{member.count} * member.stride), shape.size);
      kind.arrays.push_back({cell.offset, member.stride, end, {}, member.name.substr(0, member.name.find('.'))});
      elements.push_back({shape.name + '_' + kind.arrays.back().name});
    }
    cell.offset -= kind.arrays.back().start;
    elements.back().holdsPointers |= member.type.isPointer();
    elements.back().members.push_back(cell);
  }
  for (auto [array, element] : llvm::zip(kind.arrays, elements)) {
    array.element = array.stride == 1 ? untypedElement(1) : elementOf(element, array.stride);
    if (Integer count = (array.end.value_or(0) - array.start) / array.stride; count > 2)
      array.thresholds.insert(array.thresholds.end(), {count - 1, count});
  }

  std::ranges::sort(members, {}, &Kind::Member::offset);
  for (const Kind::Member &member : members) {
    Integer end = member.offset + program_.bytesOf(member.type);
    auto overlaps = [&](const Kind::Member &other) {
      return &other != &member && other.offset < end && member.offset < other.offset + program_.bytesOf(other.type);
    };
    auto covers = [&](const Kind::Array &array) {
      return array.start < end && member.offset < array.end.value_or(end);
    };
    if (llvm::any_of(members, overlaps) || llvm::any_of(kind.arrays, covers))
      kind.hasOtherCells = true;
    else
      kind.members.push_back(member);
  }
  // The array of a union gives way to its other members.
  if (kind.hasOtherCells && kind.holdsPointers)
    std::erase_if(kind.arrays, [&](const Kind::Array &array) {
      return llvm::any_of(members, [&](const Kind::Member &member) {
        return member.offset >= array.start && member.offset < array.end.value_or(member.offset + 1);
      });
    });
  return kind;
}

KindId Kinds::typed(const ir::Shape &shape, Form form, Integer count) {
  if (auto known = typed_.find({&shape, form, count}); known != typed_.end())
    return known->second;
  Kind kind = layOut(shape);
  Integer size = shape.size;
  if (form == Form::Record)
    kind.type = static_cast<ir::ShapeId>(&shape - &*program_.shapes.begin());
  if (form == Form::Array) {
    KindId element = size == 1 ? untypedElement(1) : elementOf(kind, size);
    kind = {.name = shape.name + "[]", .arrays = {{0, size, std::nullopt, element}}};
  } else if (form == Form::RecordWithTail) {
    kind.arrays.push_back({size, 1, std::nullopt, untypedElement(1), "tail"});
    kind.hasTail = true;
  } else if (form == Form::Repeated) {
    std::vector<Kind::Member> one = std::exchange(kind.members, {});
    for (Integer number = 0; number < count; ++number)
      for (const Kind::Member &member : one)
        kind.members.push_back(
            {member.offset + (number * size), member.type, '[' + toString(number) + ']' + member.name});
  }
  return typed_[{&shape, form, count}] = add(std::move(kind));
}

void Kinds::makeBuffer(Kind &kind, const Expr &size) {
  Linear sum = Linear::of(size);
  Integer stride = size.isConstant() || sum.commonFactor() > 256 ? 1 : sum.commonFactor();
  Integer start = sum.constant < 0 ? 0 : sum.constant % stride;
  kind = {.name = "buffer",
          .arrays = {{start, stride, std::nullopt, untypedElement(stride)}},
          .hasOtherCells = true,
          .hasType = false};
}

KindId Kinds::untyped(const Site &site, const Expr &size) {
  auto [known, isNew] = bySite_.try_emplace(site);
  if (isNew)
    known->second = add({.name = "block" + std::to_string(bySite_.size()),
                         .hasOtherCells = true,
                         .hasType = false,
                         .size = size.isConstant() && !site.first->shape ? size.value() : -1});
  Kind &kind = kinds_[indexOf(known->second)];
  if (kind.arrays.empty() && !size.isConstant(kind.size)) {
    makeBuffer(kind, size);
    if (!isNew)
      throw Restart{};
  }
  return known->second;
}

void Kinds::noteLink(Field field, KindId target) {
  const Kind &kind = (*this)[field.kind];
  if (kind.size <= 0 || kind.size != (*this)[target].size || !links_.emplace(field.kind, field.offset, target).second)
    return;
  for (const auto &[from, offset, to] : links_) {
    if (from == to || !(links_.contains({from, offset, from}) || links_.contains({to, offset, from})))
      continue;
    for (KindId &id : llvm::make_second_range(bySite_))
      id = id == to ? from : id;
    links_.clear();
    throw Restart{};
  }
}

KindId Kinds::of(const Path &path, const ir::Allocate &allocation, const Expr &size) {
  // Bytes on the heap may stand for anything, and so may the numbers of a header.
  auto saysNothing = [&](const ir::Shape &shape) {
    if (allocation.storage != ir::Storage::Heap)
      return shape.size == 0;
    return shape.size <= 1 || (shape.members.size() == 1 && headers_.contains(&shape));
  };
  if (!allocation.shape || saysNothing(program_.shapes[*allocation.shape])) {
    Site site{&allocation, std::nullopt};
    for (std::size_t depth = path.frames.size() - 1;
         depth > 0 && !allocation.shape && isWrapper(program_.functions[path.frames[depth].position.function]); --depth)
      site.second = path.frames[depth - 1].position;
    KindId id = untyped(site, size);
    kinds_[indexOf(id)].itemsFrom = startOfItems(allocation.size, path.frames.back());
    return id;
  }
  const ir::Shape &shape = program_.shapes[*allocation.shape];
  Integer one = shape.size;
  bool isOpen = llvm::any_of(shape.members, [](const ir::Shape::Member &member) { return member.count == 0; });
  if (isOpen || (size.isConstant(one) && (one > 1 || allocation.storage != ir::Storage::Heap) && !allocation.resizes))
    return typed(shape, Form::Record);
  if ((residueOf(size, one) != 0 && shape.members.size() > 1) ||
      (headers_.contains(&shape) && allocation.storage == ir::Storage::Heap))
    return typed(shape, Form::RecordWithTail);
  Integer shortest = allocation.storage != ir::Storage::Heap   ? shortestArray
                     : allocation.resizes || allocation.zeroed ? 0
                                                               : 3;
  if (size.isConstant() && one > 1 && size.value() / one < shortest &&
      size.value() / one * shape.members.size() <= 2 * shortestArray && layOut(shape).arrays.empty())
    return typed(shape, Form::Repeated, size.value() / one);
  return typed(shape, Form::Array);
}

void Kinds::learnArray(Kind &kind, const Expr &offset, Integer width) {
  Linear sum = Linear::of(offset);
  Kind::Array array = kind.arrays.front();
  Integer stride = std::max(sum.commonFactor(), width);
  array.stride = kind.isIndexed ? std::gcd(stride, array.stride) : stride;
  Integer start = std::max<Integer>(sum.constant, 0);
  start -= width < array.stride ? start % array.stride : 0;
  if (!kind.isIndexed || (sum.constant >= 0 && start < array.start))
    array.start = start;
  kind.isIndexed = true;
  if (array.stride == kind.arrays.front().stride && array.start == kind.arrays.front().start)
    return;
  array.element = untypedElement(array.stride);
  kind.arrays = {array};
  std::erase_if(kind.members, [&](const Kind::Member &member) { return member.offset >= array.start; });
  throw Restart{};
}

void Kinds::setStride(Kind &kind, Integer stride) {
  Kind::Array &array = kind.arrays.back();
  if (std::exchange(array.stride, stride) == stride)
    return;
  array.element = untypedElement(stride);
  throw Restart{};
}

void Kinds::noteIndex(const Block &block, const Expr &offset, Integer width) {
  Kind &kind = kinds_[block.label];
  if (offset.isConstant())
    return;
  if (kind.hasTail && arrayAt(kindOf(block), offset) == &kind.arrays.back()) {
    Integer stride = Linear::of(offset).commonFactor();
    setStride(kind, std::exchange(kind.isIndexed, true) ? std::gcd(stride, kind.arrays.back().stride) : stride);
  }
  if (kind.hasType)
    return;
  if (!kind.arrays.empty())
    return learnArray(kind, offset, width);
  makeBuffer(kind, block.size);
  throw Restart{};
}

/// While each pointer is a member, each count has a state of its own, and no index varies. Any stride ends that.
void Kinds::guessArrayOfPointers(Kind &kind, Integer offset) {
  if (!kind.itemsFrom || kind.isIndexed)
    return;
  auto isEarlierItem = [&](const Kind::Member &member) {
    return member.type.isPointer() && member.offset >= *kind.itemsFrom && member.offset < offset;
  };
  if (llvm::count_if(kind.members, isEarlierItem) < 2)
    return;
  std::erase_if(kind.members, [&](const Kind::Member &member) { return member.offset >= *kind.itemsFrom; });
  KindId element = add({.name = "item", .hasOtherCells = true, .holdsPointers = true});
  kind.arrays = {{*kind.itemsFrom, program_.pointerBytes(), std::nullopt, element}};
  throw Restart{};
}

const ir::Shape *Kinds::itemTypeOf(const Block &block) const {
  auto origin = llvm::find_if(typed_, [&](const auto &entry) { return entry.second == kindOf(block); });
  bool isArray = origin != typed_.end() && std::get<Form>(origin->first) == Form::Array;
  return isArray && block.storage == ir::Storage::Heap ? std::get<const ir::Shape *>(origin->first) : nullptr;
}

void Kinds::takeForHeader(const ir::Shape &shape) {
  if (headers_.insert(&shape).second)
    throw Restart{};
}

void Kinds::noteCopy(const Block &to, const Expr &toOffset, const Block &from, const Expr &fromOffset,
                     const Expr &size) {
  Kind &kind = kinds_[to.label];
  if (kind.hasType && !kind.hasTail)
    return;
  const Kind::Array *array = arrayAt(kindOf(to), toOffset);
  bool isOpen = array != nullptr && array == &kind.arrays.back() && !kind.isIndexed;
  if (!size.isConstant()) {
    if (isOpen && !(*this)[array->element].holdsPointers)
      setStride(kind, std::gcd(array->stride, Linear::of(size).commonFactor()));
    return;
  }
  if (Linear::of(toOffset).commonFactor() == size.value())
    noteIndex(to, toOffset, size.value());
  for (const Piece &cell : from.pieces) {
    std::optional<Integer> place = distance(fromOffset, cell.start);
    if (cell.kind != Piece::Cell || cell.value.kind != Value::Pointer || !place || *place < 0 || *place >= size.value())
      continue;
    if (isOpen && toOffset.isConstant(array->start) && array->stride < size.value())
      setStride(kind, size.value());
    noteAccess(to, plus(toOffset, ir::constant(*place)), cell.type);
  }
}

void Kinds::noteAccess(const Block &block, const Expr &offset, ir::Type type) {
  Kind &kind = kinds_[block.label];
  Integer width = program_.bytesOf(type);
  if (type.isPointer() && !kind.arrays.empty() && !(*this)[kind.arrays.front().element].holdsPointers)
    if (const ir::Shape *number = itemTypeOf(block); number != nullptr && number->members.size() == 1)
      takeForHeader(*number);
  noteIndex(block, offset, width);
  if (kind.hasTail && !kind.isIndexed && type.isPointer() && offset.isConstant(kind.arrays.back().start) &&
      kind.arrays.back().stride < width)
    setStride(kind, width);
  if (type.isPointer() && offset.isConstant())
    guessArrayOfPointers(kind, offset.value());
  // Until an index shows where the elements are, what is wider than they are belongs to a header.
  if (!kind.hasType && !kind.isIndexed && !kind.arrays.empty() && offset.isConstant() &&
      width > kind.arrays.front().stride && offset.value() + width > kind.arrays.front().start &&
      offset.value() < longestHeader) {
    kind.arrays.front().start = offset.value() + width;
    throw Restart{};
  }
  std::optional<Field> field = fieldAt(block, offset);
  if (!field)
    return;
  Kind &holder = kinds_[indexOf(field->kind)];
  auto overlaps = [&](const Kind::Member &member) {
    return member.offset < field->offset + width && field->offset < member.offset + program_.bytesOf(member.type);
  };
  if (holder.hasType || llvm::any_of(holder.members, overlaps))
    return;
  holder.holdsPointers |= type.isPointer();
  holder.members.push_back({field->offset, cellTypeFor(type), "at" + toString(field->offset)});
  std::ranges::sort(holder.members, {}, &Kind::Member::offset);
  throw Restart{};
}

void Kinds::findHeaderRecords(Path &path) {
  for (auto [address, offset] : lowestOffsetsIn(path)) {
    const Block *block = offset > 0 ? path.blockAt(address) : nullptr;
    const ir::Shape *record = block != nullptr && block->isLive ? itemTypeOf(*block) : nullptr;
    if (record != nullptr && record->members.size() > 1 && offset == record->size)
      takeForHeader(*record);
  }
}

void Kinds::findHeaders(Path &path) {
  for (auto [address, header] : lowestOffsetsIn(path)) {
    Block *block = path.blockAt(address);
    if (block == nullptr || !block->isLive || header <= 0 || header > longestHeader)
      continue;
    const Kind &kind = (*this)[kindOf(*block)];
    bool isOfNumbers = itemTypeOf(*block) != nullptr && !(*this)[kind.arrays.front().element].holdsPointers;
    if (!isOfNumbers && (kind.hasType || kind.holdsPointers || (kind.isIndexed && kind.arrays.front().stride > 1)))
      continue;
    auto [known, isNew] = byHeader_.try_emplace(header);
    if (isNew)
      known->second = add({.name = "buffer",
                           .arrays = {{header, 1, std::nullopt, untypedElement(1)}},
                           .hasOtherCells = true,
                           .header = header});
    block->label = static_cast<std::uint32_t>(known->second);
  }
}

const std::vector<Integer> &Kinds::limitsOnLength(Integer stride) {
  Integer bytes = powerOfTwo(8 * program_.pointerBytes());
  std::set<Integer> limits{-1, 0, 1, powerOfTwo(30) - 1, ((bytes / 2) - 1) / stride, (bytes - 1) / stride};
  return lengthLimits_.try_emplace(stride, limits.begin(), limits.end()).first->second;
}

const Kind::Array *Kinds::arrayAt(KindId id, const Expr &offset) const {
  Linear sum = Linear::of(offset);
  const Kind::Array *found = nullptr;
  for (const Kind::Array &array : (*this)[id].arrays) {
    bool isInside = sum.constant >= array.start && sum.constant < array.end.value_or(sum.constant + 1);
    if (isInside || (!offset.isConstant() && (found == nullptr || sum.constant + array.stride >= array.start)))
      found = &array;
  }
  return found;
}

std::optional<Field> Kinds::fieldAt(const Block &block, const Expr &offset) const {
  if (const Kind::Array *array = arrayAt(kindOf(block), offset))
    return Field{array->element, residueOf(offset - ir::constant(array->start), array->stride).value_or(0)};
  return offset.isConstant() ? std::optional(Field{kindOf(block), offset.value()}) : std::nullopt;
}

std::string Kinds::nameOf(const Block &block, const Piece &piece) const {
  std::optional<Field> field = fieldAt(block, piece.start);
  const Kind::Array *array = arrayAt(kindOf(block), piece.start);
  std::string name = array != nullptr ? array->name : "";
  if (piece.kind != Piece::Cell || !field)
    return name;
  const std::vector<Kind::Member> &members = (*this)[field->kind].members;
  auto member = std::ranges::find(members, field->offset, &Kind::Member::offset);
  return member != members.end() ? member->name : "at" + toString(field->offset);
}

} // namespace unheap::shape
