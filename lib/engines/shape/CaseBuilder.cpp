#include "CaseBuilder.h"

#include "unheap/kernel/separation/Contents.h"

namespace unheap::shape {

using ir::constant;

CaseBuilder::CaseBuilder(Folder &folder, Block bytes, Expr origin, PredicateId predicate, bool isFirst)
    : folder_(folder), bytes_(std::move(bytes)), origin_(std::move(origin)), isFirst_(isFirst),
      key_(grammar_.keyOf(predicate)) {
  std::uint32_t parameters = grammar_.definitions().predicates[predicate].parameters;
  form_ = {
      .predicate = predicate, .addresses = 1 + parameters, .block = {.label = static_cast<std::uint32_t>(key_.first)}};
  form_.block.lentAs = bytes_.lentAs;
  result_ = {predicate, std::vector<Value>(parameters)};
}

/// An offset into an array counts its elements.
Expr CaseBuilder::describeOffset(const Value &pointer) {
  const Block *block = folder_.path_.find(pointer.address());
  const Kind::Array *array = block != nullptr ? folder_.kinds_.arrayAt(kindOf(*block), pointer.term) : nullptr;
  std::optional<Integer> residue =
      array != nullptr ? residueOf(pointer.term - constant(array->start), array->stride) : std::nullopt;
  if (!residue)
    return freshSymbol();
  if (array->end || block->size.isConstant()) {
    Integer end = array->end ? *array->end : block->size.value();
    grammar_.noteIndexInto(key_.first, (end - array->start) / array->stride);
  }
  return freshSymbol() * constant(array->stride) + constant(array->start + *residue);
}

/// An element may point to another of its array, as in a pool. It does not own that, so only the index matters.
Value CaseBuilder::describeSibling(Field field, const Value &pointer) {
  Value array = Value::at(pointer.address());
  if (!isStatic(array.address()))
    array = parameterWith(grammar_.parameterFor(key_, field), array);
  return array.moved(describeOffset(pointer));
}

/// What needs no other block to be described.
std::optional<Value> CaseBuilder::describeFixed(const Value &pointer) {
  if (pointer.kind == Value::Any || pointer.isNull() || (pointer.kind == Value::Function && pointer.term.isConstant(0)))
    return pointer;
  if (pointer.kind == Value::Number)
    return Value{Value::Number, 0, freshSymbol()};
  if (pointer.kind == Value::Function || folder_.isDangling(pointer))
    return Value{};
  if (isStatic(pointer.address()) && !pointer.isAt(bytes_.address))
    return Value::at(pointer.address(), pointer.term.isConstant(0) ? pointer.term : describeOffset(pointer));
  if (auto last = lasts_.find(pointer.address()); last != lasts_.end() && pointer.term.isConstant())
    return Value::at(last->second, pointer.term);
  if (!pointer.isAt(bytes_.address))
    return std::nullopt;
  std::optional<Integer> offset = distance(origin_, pointer.term), size = distance(origin_, bytes_.size);
  if (offset && (!size || (*offset >= 0 && *offset <= *size)))
    return Value::at(Address{}, constant(*offset));
  return size ? std::nullopt : std::optional(Value::at(Address{}, freshSymbol()));
}

Value CaseBuilder::parameterWith(std::size_t parameter, const Value &actual) {
  Value &argument = result_.arguments[parameter];
  if (argument.kind != Value::Any && argument != actual)
    giveUp();
  argument = actual;
  return Value::at(static_cast<Address>(parameter + 1));
}

Value CaseBuilder::describeArgument(PredicateId callee, std::size_t parameter, const Value &actual) {
  bool isInherited =
      parameter > 0 && callee == form_.predicate && actual.kind != Value::Any && actual == result_.arguments[parameter];
  if (std::optional<Value> fixed = isInherited ? std::nullopt : describeFixed(actual))
    return *fixed;
  if (parameter == 0)
    return {};
  return parameterWith(grammar_.parameterFor(key_, grammar_.fieldOf(grammar_.keyOf(callee), parameter)), actual);
}

std::vector<Value> CaseBuilder::usualArguments(Field field, PredicateId child) {
  if (child == form_.predicate)
    return grammar_.argumentsAlong(field, key_);
  const Grammar::Child *usual = grammar_.childAt(field);
  if (usual != nullptr && usual->predicate == grammar_.keyOf(child))
    return usual->arguments;
  return grammar_.anyArguments(child);
}

std::vector<Value> CaseBuilder::describeArguments(Field field, const Folder::Folded &child) {
  std::vector<Value> arguments = usualArguments(field, child.predicate);
  for (std::size_t parameter = 1; parameter < arguments.size(); ++parameter)
    if (child.arguments[parameter].kind != Value::Any)
      arguments[parameter] = describeArgument(child.predicate, parameter, child.arguments[parameter]);
  auto isGeneral = [&](const Value &argument) {
    return argument.term.isConstant() && (argument.kind != Value::Pointer || argument.base <= result_.arguments.size());
  };
  Grammar::Key key = grammar_.keyOf(child.predicate);
  if (grammar_.isRecursive(key.first) && llvm::all_of(arguments, isGeneral) && !child.hole &&
      grammar_.linkOf(field) != Link::Next)
    grammar_.noteChild(field, {key, arguments});
  return arguments;
}

Value CaseBuilder::addChild(PredicateId predicate, std::vector<Value> arguments, const Hints &hints) {
  form_.children.push_back({{predicate, std::move(arguments)}, freshAddress(), symbol(form_.children.size())});
  llvm::append_range(childHints_, hints);
  return Value::at(form_.children.back().root);
}

Value CaseBuilder::describeNull(Field field) {
  const Grammar::Child *usual = grammar_.childAt(field);
  bool hasLastLink = llvm::any_of(
      stretches_, [&](const Stretch &other) { return grammar_.linkOf({key_.first, other.offset}) == Link::Last; });
  if (usual == nullptr || hasLastLink)
    return Value::null();
  return addChild(grammar_.predicateFor(usual->predicate), usual->arguments, {EmptyHint});
}

/// A node that has been linked in anew may still point back to where it was.
void CaseBuilder::forgetStaleLinks(const Stretch &link) {
  Block *next = folder_.path_.blockAt(link.value.address());
  for (const Graph::Edge &edge : folder_.graph_.edges()) {
    if (edge.from != next || edge.cell->value.kind != Value::Pointer || !grammar_.pointsUp(edge.field) ||
        edge.to() == bytes_.address)
      continue;
    auto isShared = [&](const Stretch &own) {
      return own.offset == edge.field.offset && own.value == edge.cell->value;
    };
    if (grammar_.linkOf(edge.field) == Link::Back && !llvm::any_of(stretches_, isShared))
      edge.cell->value = {};
  }
}

Value CaseBuilder::describeNext(const Stretch &cell) {
  Field field{key_.first, cell.offset};
  if (folder_.goesOnInto(cell.value, form_.predicate) && !folder_.lasts_.contains(bytes_.address)) {
    forgetStaleLinks(cell);
    Folder::Folded child = folder_.fold(cell.value, /*isFirst=*/false);
    for (std::size_t parameter = 1; parameter < child.arguments.size(); ++parameter) {
      const Value &passed = child.arguments[parameter];
      bool isBack = grammar_.linkOf(grammar_.fieldOf(key_, parameter)) == Link::Back;
      if (isBack && passed.kind == Value::Pointer && !passed.isAt(bytes_.address) &&
          passed != result_.arguments[parameter])
        throw Cut{cell.value.address()};
    }
    if (child.hole && result_.hole)
      giveUp();
    result_.hole = child.hole ? child.hole : result_.hole;
    return addChild(form_.predicate, describeArguments(field, child), child.hints);
  }
  std::vector<Value> arguments = usualArguments(field, form_.predicate);
  if (cell.value.isNull() && !folder_.lasts_.contains(bytes_.address))
    return addChild(form_.predicate, arguments, {EmptyHint});
  // Two structures are known to be in order only by way of a node between them.
  bool comesBeforeStructure =
      cell.value.kind == Value::Pointer && folder_.path_.structureAt(cell.value.address()) != nullptr;
  if (result_.hole || (folder_.tactics_.orders && comesBeforeStructure))
    giveUp();
  result_.hole = Hole{cell.value};
  for (const Value &argument : arguments) {
    bool isOwn = argument.kind == Value::Pointer && !isStatic(argument.address());
    result_.hole->arguments.push_back(!isOwn               ? argument
                                      : argument.base == 0 ? Value::at(bytes_.address, argument.term)
                                                           : result_.arguments[argument.base - 1]);
  }
  return addChild(form_.predicate, arguments, {HoleHint});
}

Value CaseBuilder::describeNested(const Stretch &cell) {
  if (!folder_.canFold(cell.value))
    giveUp();
  Folder::Folded child = folder_.fold(cell.value, /*isFirst=*/true);
  if (child.predicate == form_.predicate && !child.hole)
    giveUp();
  if (child.hole)
    lasts_.emplace(child.hole->arguments.front().address(), freshAddress());
  Value root = addChild(child.predicate, describeArguments({key_.first, cell.offset}, child), child.hints);
  if (!child.hole)
    return root;
  std::optional<Value> end = describeFixed(child.hole->root);
  if (!end)
    giveUp();
  Hole hole{*end};
  for (auto [parameter, argument] : llvm::enumerate(child.hole->arguments))
    hole.arguments.push_back(describeArgument(child.predicate, parameter, argument));
  form_.children.back().hole = std::move(hole);
  return root;
}

Value CaseBuilder::describeCell(const Stretch &cell) {
  const Value &value = cell.value;
  Field field{key_.first, cell.offset};
  if (value.kind == Value::Integer)
    return Value::integer(freshSymbol());
  if (grammar_.linkOf(field) == Link::Borrowed && value.kind == Value::Pointer) {
    std::optional<ir::ShapeId> type = folder_.typeLentBy(value);
    return type ? Value::at(form_.loans.emplace_back(Loan{freshAddress(), *type}).address, value.term) : Value{};
  }
  if (grammar_.linkOf(field) == Link::Counted && value.kind == Value::Pointer &&
      folder_.graph_.kindAt(value.address())) {
    folder_.counted_.insert(value.address());
    return Value::at(form_.counted.emplace_back(freshAddress()));
  }
  bool isLive = value.kind == Value::Pointer && !folder_.isDangling(value);
  // A node that waits for a link to be set again is like no other.
  if (folder_.tactics_.forgetsStaleLinks && grammar_.linkOf(field) == Link::Next && !isLive && !value.isNull())
    giveUp();
  // The only node of a list whose first points back to its last is no case of its own.
  bool isOnlyNode = grammar_.linkOf(field) == Link::Back && folder_.pointsBackToLast(bytes_.address);
  bool isToSelf = isLive && value.isAt(bytes_.address) && describeFixed(value) && !isOnlyNode;
  if (grammar_.pointsUp(field) && !isToSelf &&
      (isLive || (value.isNull() && isFirst_ && !grammar_.sharedThrough.contains(field))))
    return parameterWith(grammar_.parameterFor(key_, field), value);
  if (grammar_.linkOf(field) == Link::Next && !isToSelf && (value.isNull() || isLive)) {
    bool isOfOtherKind = folder_.canFold(value) && folder_.graph_.kindAt(value.address()) != key_.first;
    bool isSentinel = isLive && isStatic(value.address()) && grammar_.withSentinel.contains(key_.first);
    if (!isOfOtherKind && !isSentinel && !folder_.path_.world->constants.contains(value.address()))
      return describeNext(cell);
  }
  if (value.isNull() && grammar_.linkOf(field) == Link::Owning)
    return describeNull(field);
  if (std::optional<Value> fixed = describeFixed(value))
    return *fixed;
  if (value.isAt(bytes_.address) && grammar_.definitions().predicates[form_.predicate].stride > 0)
    return describeSibling(field, value);
  if (grammar_.linkOf(field) == Link::Last)
    giveUp();
  return describeNested(cell);
}

void CaseBuilder::addElements(const Expr &start, const Expr &index, const Folder::Folded &elements) {
  Piece piece{Piece::Elements, start, Value::integer(index), {}, {elements.predicate}};
  for (auto [parameter, argument] : llvm::enumerate(elements.arguments))
    piece.elements.arguments.push_back(describeArgument(elements.predicate, parameter, argument));
  form_.block.pieces.push_back(std::move(piece));
  llvm::append_range(result_.hints, elements.hints);
  result_.hints.push_back(HoleHint);
}

/// An element that stays outside its array, since the structure goes on through it to a hole.
Piece CaseBuilder::describeWayDown(const Runs::Run &run, const Kind::Array &array) {
  const Piece &cell = run.bytes.pieces.front();
  bool isLink = run.bytes.pieces.size() == 1 && cell.kind == Piece::Cell && cell.value.kind == Value::Pointer &&
                folder_.graph_.kindAt(cell.value.address()) == key_.first;
  if (!isLink)
    giveUp();
  return {Piece::Cell, {}, describeNext({Piece::Cell, array.start, cell.value, cell.type}), cell.type};
}

void CaseBuilder::describeArray(const Stretch &stretch) {
  const Kind::Array &array = *stretch.array;
  Expr start = constant(array.start), stride = constant(array.stride), index = constant(0);
  bytes_.label = form_.block.label;
  bool endsInZeros = folder_.takeFilledZero(bytes_, array, origin_) == Folder::Zero::Last;
  std::vector<Expr> terminators = folder_.terminatorsIn(bytes_, array, origin_);
  bool isKept = folder_.keepsElements(array) || !terminators.empty();
  if (!array.end)
    form_.block.size = start + freshSymbol() * (isKept ? stride : constant(1));
  if (!isKept)
    return append(form_.block.pieces, {Piece::Unknown, start});
  Folder::Folded elements = folder_.emptyArray(array);
  auto endElementsAt = [&](Expr end) {
    addElements(start + index * stride, index, std::exchange(elements, folder_.emptyArray(array)));
    index = std::move(end);
  };
  auto [runs, spare, isSpareUnknown] = folder_.elementsOf(bytes_, array, origin_);
  for (std::size_t number = 0;; ++number) {
    if (number == spare)
      endElementsAt(freshSymbol());
    if (number == spare && isSpareUnknown)
      return append(form_.block.pieces, {Piece::Unknown, start + index * stride});
    if (number == runs.size())
      return endElementsAt({});
    Runs::Run &run = runs[number];
    bool isTerminator = folder_.isAtOneOf(run, terminators);
    if (!isTerminator && folder_.foldRun(run, array, elements))
      continue;
    Piece cell = isTerminator ? Piece{Piece::Cell, {}, Value::integer(constant(0)), ir::Type::machine(8, true)}
                              : describeWayDown(run, array);
    endElementsAt(endsInZeros ? minus(array.end ? constant(*array.end) : form_.block.size, start + constant(1))
                              : freshSymbol());
    cell.start = start + index * stride;
    form_.block.pieces.push_back(std::move(cell));
    index = index + constant(1);
  }
}

/// The sizes of the children come first, and only now is their number known.
void CaseBuilder::numberSymbols() {
  form_.symbols = form_.children.size() + integers_;
  auto renumber = [&](Expr &term) {
    term = substitute(term, [&](ir::VarId id) {
      return std::optional(symbol(indexOf(id) - firstNodeSymbol + form_.children.size()));
    });
  };
  renumber(form_.block.size);
  for (Piece &piece : form_.block.pieces) {
    renumber(piece.start);
    renumber(piece.value.term);
    for (Value &argument : piece.elements.arguments)
      renumber(argument.term);
  }
  for (Structure &child : form_.children)
    forEachValue(child, [&](Value &value) { renumber(value.term); });
}

Folder::Folded CaseBuilder::build() {
  std::optional<Integer> size = distance(origin_, bytes_.size);
  stretches_ = layOut(folder_.path_, bytes_, folder_.kinds_[key_.first], origin_, size);
  form_.block.size = size ? constant(*size) : Expr();

  // Links that point up say what children may inherit, and one to a last node needs the child that ends there.
  std::vector<Value> values(stretches_.size());
  auto turnOf = [&](const Stretch &cell) {
    Field field{key_.first, cell.offset};
    return grammar_.pointsUp(field) ? 0 : grammar_.linkOf(field) == Link::Last ? 2 : 1;
  };
  for (int turn : {0, 1, 2})
    for (auto [stretch, value] : llvm::zip(stretches_, values))
      if (stretch.kind == Piece::Cell && turnOf(stretch) == turn)
        value = describeCell(stretch);
  for (auto [stretch, value] : llvm::zip(stretches_, values)) {
    if (stretch.kind == Piece::Elements)
      describeArray(stretch);
    else if (stretch.kind == Piece::Filled || value.kind != Value::Any)
      append(form_.block.pieces, {stretch.kind, constant(stretch.offset),
                                  stretch.kind == Piece::Cell ? value : stretch.value, stretch.type});
    else
      append(form_.block.pieces, {Piece::Unknown, constant(stretch.offset)});
  }
  if (form_.block.size.identity() == nullptr)
    form_.block.size = freshSymbol();
  // What an element owns may know its index.
  if (folder_.tactics_.harvests && !form_.children.empty() &&
      grammar_.definitions().predicates[form_.predicate].stride > 0)
    freshSymbol();
  numberSymbols();
  folder_.completeHole(result_);
  result_.hints.insert(result_.hints.begin(), static_cast<std::int32_t>(grammar_.caseFor(std::move(form_))));
  llvm::append_range(result_.hints, childHints_);
  return std::move(result_);
}

} // namespace unheap::shape
