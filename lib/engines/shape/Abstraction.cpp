// Chooses the blocks that a state lists one by one, and folds the others.
#include "Abstraction.h"

#include "Phases.h"
#include "Roots.h"
#include "unheap/kernel/separation/Contents.h"

namespace unheap::shape {
namespace {

using ir::constant;

/// With more, the states would hardly be finite in number.
constexpr std::size_t mostBlocks = 40, mostElementsOutside = 4;

class Sketcher {
public:
  Sketcher(Path &path, const Graph &graph, const Knowledge &knowledge, const Addresses &scope, const Addresses &cuts,
           const Addresses &named)
      : path_(path), graph_(graph), knowledge_(knowledge), scope_(scope),
        folder_(path, graph, knowledge.kinds, knowledge.grammar, knowledge.tactics, scope, cuts, named) {}

  Sketch sketch() {
    for (const Frame &frame : path_.frames) {
      shape_.frames.push_back({frame.position, describe(frame.variables)});
      for (const Value &block : frame.stackBlocks)
        shape_.frames.back().stackBlocks.push_back(lead(block));
    }
    shape_.globals = describe(path_.globals);
    shape_.result = hold(path_.result, nullptr);
    for (const Value &ghost : path_.ghosts)
      shape_.ghosts.push_back(ghost.kind == Value::Integer ? integer({}) : ghost.isNull() ? ghost : lead(ghost));
    if (knowledge_.tactics.passesAll && path_.isAtEntry())
      anchorGhosts();
    for (const Block &block : path_.blocks)
      if (isStatic(block.address) && scope_.contains(block.address))
        lead(Value::at(block.address));
    do {
      for (; !waiting_.empty(); waiting_.pop_front())
        describe(waiting_.front());
    } while (anchorFront() || listMentioned());
    shape_.areLoansOver = path_.areLoansOver;
    describePool();
    return std::move(sketch_);
  }

private:
  Value integer(Quantity quantity) {
    // Sums of offsets must be known not to wrap.
    if (quantity == Quantity::Offset && quantity.thresholds == nullptr && knowledge_.tactics.calculates)
      quantity.thresholds = &knowledge_.units.roughBounds();
    sketch_.quantities.push_back(quantity);
    return Value::integer(symbol(sketch_.skeleton.symbols++));
  }

  /// A flag, or an index into a few members, may say which shape the heap has. Each of its values then needs states of
  /// its own.
  Value describeInteger(const Value &value, Quantity quantity, bool isSmallCounter = false) {
    ir::Interval range = path_.facts.rangeOf(value.term);
    bool isSelector = (knowledge_.tactics.partitions && quantity == Quantity::Flag) ||
                      (knowledge_.tactics.calculates && isSmallCounter);
    return isSelector && range.isSingleton() && range.isWithin({-1, 16}) ? Value::integer(constant(range.low))
                                                                         : integer(quantity);
  }

  /// In bytes. That a block fits the address space may be all that keeps a capacity from wrapping.
  Expr lengthIn(Integer stride) {
    const std::vector<Integer> *limits = knowledge_.tactics.calculates     ? &knowledge_.kinds.limitsOnLength(stride)
                                         : knowledge_.tactics.keepsMargins ? knowledge_.units.unknown().thresholds
                                                                           : nullptr;
    return integer({Quantity::Offset, 0, limits}).term * constant(stride);
  }

  Address numberOf(Address address) {
    if (isStatic(address))
      return address;
    auto [known, isNew] = numbers_.try_emplace(address, static_cast<Address>(sketch_.skeleton.addresses));
    sketch_.skeleton.addresses += isNew ? 1 : 0;
    return known->second;
  }

  /// An offset into an array counts its elements.
  Expr describeOffset(const Value &pointer) {
    const Block *block = path_.find(pointer.address());
    const Kind::Array *array = block != nullptr ? knowledge_.kinds.arrayAt(kindOf(*block), pointer.term) : nullptr;
    if (array == nullptr && block != nullptr && !knowledge_.kinds[kindOf(*block)].arrays.empty() &&
        pointer.term == block->size)
      array = &knowledge_.kinds[kindOf(*block)].arrays.back();
    if (pointer.term.isConstant() && (array == nullptr || pointer.term.value() <= array->start))
      return pointer.term;
    std::optional<Integer> residue =
        array != nullptr ? residueOf(pointer.term - constant(array->start), array->stride) : std::nullopt;
    Expr count = integer({Quantity::Offset, 0, array != nullptr ? &array->thresholds : nullptr}).term;
    return residue ? count * constant(array->stride) + constant(array->start + *residue) : count;
  }

  /// A value that need not lead anywhere: what it points to is listed for another reason.
  Value mention(const Value &value) {
    if (value.kind == Value::Number && !value.isNull())
      return {Value::Number, 0, integer(knowledge_.units.unknown()).term};
    if (value.kind != Value::Pointer)
      return value.term.isConstant(0) ? value : Value{};
    if (folder_.isDangling(value))
      return {};
    mentioned_.push_back(value.address());
    return Value::at(numberOf(value.address()), describeOffset(value));
  }

  /// A value whose target is listed by itself.
  Value lead(const Value &value) {
    if (value.kind == Value::Integer)
      return integer(knowledge_.units.unknown());
    if (value.kind == Value::Pointer && scope_.contains(value.address()))
      list(value.address());
    return mention(value);
  }

  void list(Address address) {
    const Block *block = path_.blockAt(address);
    if (block != nullptr ? block->isLive && !listed_.contains(address)
                         : path_.structureAt(address) != nullptr && !listed_.contains(address)) {
      folder_.take(address);
      listed_.insert(address);
      waiting_.push_back(address);
    }
  }

  /// The first node of a structure must point up to what holds it, or the next to hold it may not fit.
  bool pointsUpWell(const Value &pointer, const Block *holder) const {
    return llvm::all_of(path_.blockAt(pointer.address())->pieces, [&](const Piece &cell) {
      std::optional<Field> field = knowledge_.kinds.fieldAt(*path_.blockAt(pointer.address()), cell.start);
      if (!field || knowledge_.grammar.linkOf(*field) != Link::Back || knowledge_.grammar.ignores(*field))
        return true;
      bool isLive = cell.value.kind == Value::Pointer && !folder_.isDangling(cell.value);
      if (holder != nullptr && kindOf(*holder) == field->kind)
        return !isLive || cell.value.isAt(holder->address) ||
               std::ranges::count(holder->pieces, cell.value, &Piece::value) > 0;
      // The root of a tree often has a colour of its own.
      if (cell.value.isNull())
        return holder != nullptr && knowledge_.isCoarse(field->kind) && !knowledge_.hasFlag(field->kind);
      return isLive && (graph_.kindAt(cell.value.address()) != field->kind || !scope_.contains(cell.value.address()));
    });
  }

  bool isWorthFolding(const Value &pointer, const Block *holder) const {
    if (!folder_.canFold(pointer))
      return false;
    if (path_.structureAt(pointer.address()) != nullptr || folder_.pointsBackToLast(pointer.address()))
      return true;
    // Only the elements of a listed block can be related to the variables.
    if (folder_.isVector(*graph_.kindAt(pointer.address())))
      return false;
    const Grammar &grammar = knowledge_.grammar;
    bool isRecursive = grammar.isRecursive(*graph_.kindAt(pointer.address()));
    if (knowledge_.tactics.exposesRoots && holder != nullptr && !grammar.isRecursive(kindOf(*holder)))
      return false;
    bool isWanted = holder != nullptr ? isRecursive || grammar.isRecursive(kindOf(*holder))
                                      : isRecursive && knowledge_.tactics.foldsRoots;
    return isWanted && pointsUpWell(pointer, holder);
  }

  std::vector<Value> mentionAll(const std::vector<Value> &values) {
    std::vector<Value> result;
    result.reserve(values.size());
    for (const Value &value : values)
      result.push_back(mention(value));
    return result;
  }

  void notePhase(Address address) {
    if (knowledge_.tactics.keepsPhases && graph_.kindAt(address))
      sketch_.key = llvm::hash_combine(sketch_.key, hashOfPhase(path_, address));
  }

  /// No node may have a use for a shared block yet, but the next one can.
  void passShared(Folder::Folded &folded) const {
    const Grammar &grammar = knowledge_.grammar;
    for (std::size_t parameter = 1; parameter < folded.arguments.size(); ++parameter) {
      auto shared = grammar.sharedThrough.find(grammar.fieldOf(grammar.keyOf(folded.predicate), parameter));
      if (shared == grammar.sharedThrough.end() || folded.arguments[parameter].kind != Value::Any)
        continue;
      for (const Frame &frame : path_.frames)
        for (const auto &[variable, value] : frame.variables)
          folded.arguments[parameter] = variable == shared->second ? value : folded.arguments[parameter];
    }
  }

  Folder::Folded fold(const Value &root) {
    notePhase(root.address());
    bool isFirst = knowledge_.isCoarse(*graph_.kindAt(root.address())) || folder_.pointsBackToLast(root.address());
    Folder::Folded folded = folder_.fold(root, isFirst);
    passShared(folded);
    folder_.completeHole(folded);
    return folded;
  }

  void addStructure(Address root, const Folder::Folded &folded) {
    Structure structure{
        {folded.predicate, mentionAll(folded.arguments)}, root, integer(knowledge_.sizeOf(folded.predicate)).term};
    if (folded.hole) {
      ends_.insert(folded.hole->arguments.front().address());
      structure.hole = Hole{lead(folded.hole->root), mentionAll(folded.hole->arguments)};
    }
    shape_.structures.push_back(std::move(structure));
    sketch_.structureHints.push_back(folded.hints);
  }

  /// The value of a variable or of a listed block's cell, which may own what it points to.
  Value hold(const Value &value, const Block *holder) {
    if (value.isNull())
      return {Value::Number, ++places_};
    if (!isWorthFolding(value, holder))
      return lead(value);
    Folder::Folded folded = fold(value);
    if (!folded.hole && knowledge_.grammar.isRecursive(knowledge_.grammar.keyOf(folded.predicate).first)) {
      sketch_.leaves[++places_] = {{folded.predicate, mentionAll(folded.arguments)}, folded.hints};
      return {Value::Number, places_};
    }
    auto root = static_cast<Address>(sketch_.skeleton.addresses++);
    addStructure(root, folded);
    return Value::at(root);
  }

  Value borrow(const Value &pointer) {
    std::optional<ir::ShapeId> type = folder_.typeLentBy(pointer);
    if (!type)
      return {};
    return Value::at(shape_.loans.emplace_back(Loan{static_cast<Address>(sketch_.skeleton.addresses++), *type}).address,
                     pointer.term);
  }

  void describePool() {
    if (!knowledge_.grammar.countedKind)
      return;
    PredicateId pool = knowledge_.grammar.predicateFor({*knowledge_.grammar.countedKind, 0});
    shape_.pool = Instance{pool, knowledge_.grammar.anyArguments(pool)};
    Hints &hints = sketch_.arrayHints.emplace_back();
    for (const Block &block : path_.blocks)
      if (!listed_.contains(block.address) && folder_.isCounted(block))
        llvm::append_range(hints, folder_.fold(Value::at(block.address), /*isFirst=*/false).hints);
    hints.push_back(HoleHint);
  }

  /// A link that is null will soon lead to more nodes, and one state serves for both.
  Value emptyLeaf(const Block &node, Field next) {
    Grammar::Key key{next.kind, knowledge_.grammar.entryOf(next.kind).value_or(0)};
    Instance instance{knowledge_.grammar.predicateFor(key), knowledge_.grammar.argumentsAlong(next, key)};
    for (auto [parameter, argument] : llvm::enumerate(instance.arguments)) {
      if (parameter > 0 && !argument.isAt(Address{}))
        return {Value::Number, ++places_};
      argument = parameter > 0 ? Value::at(numberOf(node.address), argument.term) : Value{};
    }
    sketch_.leaves[++places_] = {instance, {EmptyHint}};
    return {Value::Number, places_};
  }

  Variables describe(const Variables &variables) {
    Variables result;
    for (const auto &[variable, value] : variables) {
      const Block *block = value.kind == Value::Pointer ? path_.blockAt(value.address()) : nullptr;
      Value described;
      if (value.kind == Value::Integer) {
        described = describeInteger(value, knowledge_.units.of(variable), knowledge_.units.isSmallCounter(variable));
      } else if (block != nullptr && !block->isLive && block->storage == ir::Storage::Stack) {
        // Its life may be ended once more.
        described = Value::at(numberOf(block->address));
        if (listed_.insert(block->address).second)
          shape_.blocks.push_back(
              {described.address(), block->storage, false, false, 0, integer({Quantity::Offset}).term});
      } else if (block == nullptr && folder_.typeLentBy(value)) {
        described = borrow(value);
      } else {
        described = path_.world->program.variables[variable].type.isPointer() ? hold(value, nullptr) : Value{};
      }
      if (described.kind != Value::Any)
        result.emplace_back(variable, described);
    }
    return result;
  }

  void describeRecord(Block &bytes, KindId kind, const Expr &origin, const Expr &base, Block &into) {
    for (const Stretch &stretch : layOut(path_, bytes, knowledge_.kinds[kind], origin, distance(origin, bytes.size))) {
      Piece piece{stretch.kind, base + constant(stretch.offset), stretch.value, stretch.type};
      if (stretch.kind == Piece::Elements && into.label == static_cast<std::uint32_t>(kind)) {
        describeArray(bytes, *stretch.array, into);
        continue;
      }
      Link link = knowledge_.grammar.linkOf({kind, stretch.offset});
      if (stretch.value.kind == Value::Integer && stretch.kind == Piece::Cell)
        piece.value = describeInteger(
            stretch.value, knowledge_.inNodeOf(kind, knowledge_.ofMember(kind, stretch.offset, stretch.type)));
      else if (stretch.value.kind == Value::Number && !stretch.value.isNull() && knowledge_.isCoarse(kind))
        piece.value = {Value::Number, 0, integer(knowledge_.units.unrelated()).term};
      else if (stretch.kind == Piece::Cell && link == Link::Borrowed && stretch.value.kind == Value::Pointer)
        piece.value = borrow(stretch.value);
      else if (stretch.kind == Piece::Cell && link == Link::Counted)
        piece.value = lead(stretch.value);
      else if (stretch.kind == Piece::Cell && stretch.value.isNull() && link == Link::Next &&
               graph_.kindAt(bytes.address))
        piece.value = emptyLeaf(bytes, {kind, stretch.offset});
      else if (stretch.kind == Piece::Cell)
        piece.value = link == Link::Owning || link == Link::Next ? hold(stretch.value, &bytes) : mention(stretch.value);
      append(into.pieces, piece.value.kind == Value::Any ? Piece{Piece::Unknown, piece.start} : piece);
    }
  }

  /// Whether a variable names the element, and so a loop may be on its way through an array that the element owns.
  bool isAtWork(const Runs::Run &run, const Kind::Array &array, Address block) const {
    auto ownsVector = [&](const Piece &cell) {
      std::optional<KindId> kind =
          cell.value.kind == Value::Pointer ? graph_.kindAt(cell.value.address()) : std::nullopt;
      return kind && folder_.isVector(*kind);
    };
    auto names = [&](const Value &value) {
      if (value.isAt(block))
        return distance(run.start, value.term) == 0;
      return value.kind == Value::Integer &&
             path_.facts.entails(equal(value.term * constant(array.stride) + constant(array.start), run.start));
    };
    return !run.isRepeated && llvm::any_of(run.bytes.pieces, ownsVector) &&
           llvm::any_of(path_.frames, [&](const Frame &frame) {
             return llvm::any_of(llvm::make_second_range(frame.variables), names);
           });
  }

  void describeArray(Block &bytes, const Kind::Array &array, Block &into) {
    Expr start = constant(array.start), stride = constant(array.stride);
    bool isWhole = array.end || residueOf(bytes.size - start, array.stride) == 0;
    if (!array.end)
      into.size = lengthIn(isWhole ? array.stride : 1) + start;
    bool endsInZeros = folder_.takeFilledZero(bytes, array, constant(0)) == Folder::Zero::Last;
    std::vector<Expr> terminators = folder_.terminatorsIn(bytes, array, constant(0));
    if ((!folder_.keepsElements(array) && terminators.empty()) || !isWhole)
      return append(into.pieces, {Piece::Unknown, start});
    Folder::Folded elements = folder_.emptyArray(array);
    Expr index = constant(0);
    auto endElements = [&] {
      passShared(elements);
      Instance instance{elements.predicate, mentionAll(elements.arguments)};
      into.pieces.push_back({Piece::Elements, index * stride + start, Value::integer(index), {}, instance});
      sketch_.arrayHints.emplace_back(std::exchange(elements, folder_.emptyArray(array)).hints).push_back(HoleHint);
    };
    auto [runs, spare, isSpareUnknown] = folder_.elementsOf(bytes, array, constant(0));
    for (std::size_t number = 0, outside = 0;; ++number) {
      if (number == spare) {
        endElements();
        index = integer({Quantity::Offset}).term;
        if (isSpareUnknown)
          return append(into.pieces, {Piece::Unknown, index * stride + start});
      }
      if (number == runs.size())
        return endElements();
      Runs::Run &run = runs[number];
      bool isTerminator = folder_.isAtOneOf(run, terminators);
      bool staysOutside = isTerminator || (outside == 0 && isAtWork(run, array, bytes.address));
      if (!staysOutside && folder_.foldRun(run, array, elements))
        continue;
      if (outside++ == mostElementsOutside || run.isRepeated)
        path_.alarm("each element of an array owns what it points to");
      endElements();
      index = endsInZeros ? minus(array.end ? constant(*array.end) : into.size, start + constant(1))
                          : integer({Quantity::Offset}).term;
      run.bytes.label = static_cast<std::uint32_t>(array.element);
      if (isTerminator)
        into.pieces.push_back({Piece::Cell, index + start, Value::integer(constant(0)), ir::Type::machine(8, true)});
      else
        describeRecord(run.bytes, array.element, run.start, index * stride + start, into);
      index = index + constant(1);
    }
  }

  void describe(Address address) {
    if (path_.structureAt(address) != nullptr)
      return addStructure(numberOf(address), fold(Value::at(address)));
    if (shape_.blocks.size() >= mostBlocks + path_.world->statics.size())
      path_.alarm("the blocks fold into structures in which each has one owner");
    notePhase(address);
    Block bytes = *path_.blockAt(address);
    Block block{numberOf(address), bytes.storage, true, bytes.isReadOnly, bytes.label};
    describeRecord(bytes, kindOf(bytes), constant(0), constant(0), block);
    if (block.size.identity() == nullptr)
      block.size = bytes.size.isConstant() ? bytes.size : integer({Quantity::Offset}).term;
    block.lentAs = bytes.lentAs;
    if (kindOf(bytes) == knowledge_.grammar.countedKind)
      block.references = integer({}).term;
    shape_.blocks.push_back(std::move(block));
  }

  /// The kernel sets the ghosts of a call by what it has found, so it cannot find an ancestor by its ghost.
  void anchorGhosts() {
    for (auto [number, block] : llvm::enumerate(path_.blocks))
      if (listed_.contains(block.address) &&
          llvm::any_of(path_.ghosts, [&](const Value &ghost) { return ghost.isAt(block.address); }))
        sketch_.anchors.emplace_back(numberOf(block.address), number);
  }

  /// A segment that only its last node leads to is found from the front of the structure that it belongs to.
  bool anchorFront() {
    auto isAdrift = [&](Address address) { return scope_.contains(address) && !folder_.isTaken(address); };
    std::vector<Address> fronts;
    fronts.reserve(path_.blocks.size() + path_.structures.size());
    for (const Block &block : path_.blocks)
      fronts.push_back(block.address);
    for (const Structure &structure : path_.structures)
      fronts.push_back(structure.root);
    std::optional<std::size_t> best;
    std::ptrdiff_t most = 0;
    for (auto [number, front] : llvm::enumerate(fronts)) {
      if (!isAdrift(front) || !graph_.kindAt(front))
        continue;
      std::vector<Address> reached = graph_.reach(Value::at(front), /*followsAll=*/false);
      bool hasSegment = llvm::any_of(
          reached, [&](Address other) { return isAdrift(other) && graph_.segmentEndingIn(other) != nullptr; });
      bool isChain = llvm::count_if(reached, isAdrift) > 1 && knowledge_.grammar.hasBackLinks();
      if ((hasSegment || isChain) && std::exchange(most, std::max(most, std::ssize(reached))) < std::ssize(reached))
        best = number;
    }
    if (best)
      sketch_.anchors.emplace_back(lead(Value::at(fronts[*best])).address(), *best);
    return best.has_value();
  }

  /// Returns whether there is more to describe.
  bool listMentioned() {
    for (Address address : mentioned_) {
      if (!scope_.contains(address) || listed_.contains(address) || ends_.contains(address))
        continue;
      if (folder_.isTaken(address))
        throw Cut{address};
      list(address);
      if (!waiting_.empty())
        return true;
    }
    return false;
  }

  Path &path_;
  const Graph &graph_;
  const Knowledge &knowledge_;
  const Addresses &scope_;
  Folder folder_;
  Sketch sketch_;
  Configuration &shape_ = sketch_.skeleton.shape;
  std::map<Address, Address> numbers_;
  Addresses listed_, ends_;
  std::deque<Address> waiting_;
  std::vector<Address> mentioned_;
  std::uint32_t places_ = 0;
};

std::size_t keyOf(Configuration &shape) {
  llvm::hash_code code = llvm::hash_combine(shape.areLoansOver, shape.loans.size());
  auto add = [&](const auto &...parts) { code = llvm::hash_combine(code, parts...); };
  for (const Frame &frame : shape.frames) {
    add(frame.position.function, frame.position.node, frame.position.next, frame.stackBlocks.size());
    llvm::for_each(llvm::make_first_range(frame.variables), add);
  }
  llvm::for_each(llvm::make_first_range(shape.globals), add);
  forEachValue(shape, [&](const Value &value) { add(hashOf(value)); });
  for (const Block &block : shape.blocks)
    add(hashOf(block));
  for (const Structure &structure : shape.structures)
    add(hashOf(structure));
  return code;
}

} // namespace

Sketch abstract(const Path &original, bool isCall, const Knowledge &knowledge) {
  Path path = original;
  path.maySplit = false;
  Graph graph(path, knowledge.kinds, knowledge.grammar);
  for (const Graph::Edge &edge : graph.edges())
    if (std::optional<KindId> target = graph.kindAt(edge.to()); target && edge.to() != edge.from->address)
      knowledge.kinds.noteLink(edge.field, *target);
  Addresses scope = keepRoots(path, graph, isCall, knowledge), cuts, named;
  if (knowledge.tactics.keepsPhases)
    cuts = startsOfPhases(path, graph, knowledge.grammar);
  // A summary does not see the pointers that its callers keep.
  if (!path.frames.empty() && path.frames.front().position.function == path.world->program.start)
    knowledge.kinds.findHeaderRecords(path);
  if (knowledge.tactics.readsBuffers)
    knowledge.kinds.findHeaders(path);
  for (const Value &ghost : path.ghosts)
    if (ghost.kind == Value::Pointer && (path.blockAt(ghost.address()) == nullptr || !scope.contains(ghost.address())))
      named.insert(ghost.address());
  for (;;) {
    try {
      Sketch sketch = Sketcher(path, graph, knowledge, scope, cuts, named).sketch();
      sketch.key = llvm::hash_combine(sketch.key, keyOf(sketch.skeleton.shape));
      return sketch;
    } catch (const Cut &cut) {
      if (!cuts.insert(cut.address).second)
        path.alarm("the blocks fold into structures in which each has one owner");
    }
  }
}

} // namespace unheap::shape
