#include "Graph.h"

namespace unheap::shape {

Graph::Graph(Path &path, const Kinds &kinds, Grammar &grammar) : path_(path), kinds_(kinds), grammar_(grammar) {
  for (Block &block : path.blocks)
    for (Piece &piece : block.pieces)
      if (piece.kind == Piece::Cell && piece.value.kind == Value::Pointer)
        if (std::optional<Field> field = kinds.fieldAt(block, piece.start))
          edges_.push_back({&block, &piece, *field, field->kind != kindOf(block)});
}

const Structure *Graph::segmentEndingIn(Address address) const {
  auto found = llvm::find_if(path_.structures, [&](const Structure &structure) {
    return structure.hole && structure.hole->arguments.front().isAt(address);
  });
  return found != path_.structures.end() ? &*found : nullptr;
}

std::optional<KindId> Graph::kindAt(Address address) const {
  if (const Block *block = path_.blockAt(address))
    return block->isLive && block->storage == ir::Storage::Heap ? std::optional(kindOf(*block)) : std::nullopt;
  const Structure *structure = path_.structureAt(address);
  structure = structure != nullptr ? structure : segmentEndingIn(address);
  return structure != nullptr ? std::optional(grammar_.keyOf(structure->predicate).first) : std::nullopt;
}

std::vector<Address> Graph::reach(llvm::ArrayRef<Value> roots, bool followsAll,
                                  std::optional<ir::FunctionId> callee) const {
  std::vector<Address> reached;
  auto add = [&](const Value &value) {
    if (value.kind == Value::Pointer && !llvm::is_contained(reached, value.address()))
      reached.push_back(value.address());
  };
  auto isPassed = [&](const Edge &edge) {
    std::optional<KindId> target = callee && !edge.isInArray ? kindAt(edge.to()) : std::nullopt;
    return !target || grammar_.isPassed(*callee, edge.field, *target);
  };
  llvm::for_each(roots, add);
  for (std::size_t next = 0; next < reached.size(); ++next) { // NOLINT(modernize-loop-convert): it grows.
    Address address = reached[next];
    for (const Edge &edge : edges_)
      if (edge.from->address == address && grammar_.linkOf(edge.field) != Link::Borrowed &&
          (followsAll || (!grammar_.pointsUp(edge.field) && isPassed(edge))))
        add(edge.cell->value);
    if (const Structure *segment = followsAll ? segmentEndingIn(address) : nullptr)
      add(Value::at(segment->root));
    if (const Structure *structure = path_.structureAt(address)) {
      if (structure->hole) {
        add(structure->hole->arguments.front());
        add(structure->hole->root);
      }
      for (std::size_t number = 1; number < structure->arguments.size() && followsAll; ++number)
        add(structure->arguments[number]);
    }
  }
  return reached;
}

bool Graph::learnNextAndBack(const Edge &edge, bool flips) {
  auto isKnown = [&](Field field) {
    return grammar_.linkOf(field) == Link::Next || grammar_.linkOf(field) == Link::Back;
  };
  for (const Edge &answer : edges_) {
    if (answer.from->address != edge.to() || answer.to() != edge.from->address || answer.field == edge.field ||
        answer.isInArray || (isKnown(edge.field) && isKnown(answer.field)))
      continue;
    // The link that leads away from the variables is the one that leads on.
    bool leadsOn = isKnown(edge.field)     ? grammar_.linkOf(edge.field) == Link::Next
                   : isKnown(answer.field) ? grammar_.linkOf(answer.field) == Link::Back
                                           : (rankOf(edge.from->address) < rankOf(edge.to())) != flips;
    auto [next, back] = leadsOn ? std::pair(edge.field, answer.field) : std::pair(answer.field, edge.field);
    // One field that two others answer is the parent in a tree, which was first seen from a leaf.
    if (std::optional<Field> sibling = grammar_.answerTo(next); sibling && grammar_.countNextFields(next.kind) == 1) {
      grammar_.setLink(*sibling, Link::Next);
      std::swap(next, back);
    }
    grammar_.setLink(next, Link::Next);
    grammar_.setLink(back, Link::Back);
    return true;
  }
  return false;
}

std::optional<Address> Graph::backFromFirst(const Edge &edge) const {
  for (const Edge &back : edges_)
    if (back.from->address == edge.to() && grammar_.linkOf(back.field) == Link::Back)
      return back.to();
  const Structure *list = path_.structureAt(edge.to());
  for (std::size_t parameter = 1; list != nullptr && parameter < list->arguments.size(); ++parameter)
    if (list->arguments[parameter].kind == Value::Pointer &&
        grammar_.linkOf(grammar_.fieldOf(grammar_.keyOf(list->predicate), parameter)) == Link::Back)
      return list->arguments[parameter].address();
  return std::nullopt;
}

/// The last node of the list is known to the holder, or to the back link of the first.
bool Graph::learnNestedPeers(const Edge &edge) {
  if (grammar_.nestingPeers.contains(edge.field) || grammar_.linkOf(edge.field) == Link::Back)
    return false;
  auto last = llvm::find_if(edges_, [&](const Edge &other) {
    return other.from == edge.from && edge.field < other.field && other.to() == edge.to() &&
           !grammar_.pointsUp(other.field);
  });
  std::optional<Address> back = backFromFirst(edge);
  if (last != edges_.end())
    grammar_.setLink(last->field, Link::Last);
  else if (!back || !llvm::is_contained(reach(edge.cell->value, /*followsAll=*/false), *back))
    return false;
  grammar_.setLink(edge.field, Link::Owning);
  return grammar_.nestingPeers.insert(edge.field).second;
}

bool Graph::isOwnerLink(const Edge &edge) const {
  const Block *target = path_.blockAt(edge.to());
  if (target == nullptr || !target->isLive || target == edge.from ||
      (edge.from->storage != ir::Storage::Heap && !edge.isInArray))
    return false;
  auto holdsInArray = [&](const Edge &other) {
    return other.isInArray && other.from == target && other.to() == edge.from->address;
  };
  // Any node can name a static block, but not the element of it that holds the node.
  if (isStatic(edge.to()))
    return llvm::any_of(edges_, holdsInArray);
  auto sharers =
      llvm::count_if(edges_, [&](const Edge &other) { return other.field == edge.field && other.to() == edge.to(); });
  if (sharers >= 3 || (sharers == 2 && target->storage != ir::Storage::Heap))
    return true;
  if (rankOf(edge.to()) > rankOf(edge.from->address) ||
      !llvm::is_contained(reach(Value::at(edge.to()), false), edge.from->address))
    return false;
  auto isHeldInArray = [&](const Edge &other) { return other.isInArray && other.to() == edge.to(); };
  return sharers == 2 || grammar_.isRecursive(kindOf(*target)) || llvm::any_of(edges_, isHeldInArray) ||
         llvm::any_of(edges_, holdsInArray);
}

bool Graph::isLastLink(const Edge &edge) const {
  std::optional<KindId> kind = kindAt(edge.to());
  if (!kind || !isNested(edge) || grammar_.countNextFields(*kind) != 1)
    return false;
  auto comesBefore = [&](const Edge &other) {
    return other.to() == edge.to() && grammar_.linkOf(other.field) == Link::Next && other.field.kind == *kind &&
           other.from->address != edge.to() && llvm::any_of(edges_, [&](const Edge &first) {
             return first.from == edge.from && first.field != edge.field && first.to() == other.from->address &&
                    grammar_.linkOf(first.field) == Link::Owning;
           });
  };
  return llvm::any_of(edges_, comesBefore);
}

bool Graph::learnShared(const Edge &edge) {
  if (llvm::is_contained(reach(edge.cell->value, /*followsAll=*/false), edge.from->address))
    return false;
  for (const Frame &frame : path_.frames)
    for (const auto &[variable, value] : frame.variables)
      if (value == edge.cell->value)
        return grammar_.sharedThrough.emplace(edge.field, variable).second;
  return false;
}

bool Graph::learnSharing(const Edge &edge) {
  std::optional<KindId> target = kindAt(edge.to());
  if (!target || !isNested(edge) || !kinds_[*target].type)
    return false;
  // Of two kinds that point to each other, the one further from the variables borrows.
  bool leadsBack = rankOf(edge.to()) < rankOf(edge.from->address) &&
                   llvm::is_contained(reach(edge.cell->value, false), edge.from->address);
  auto isLinked = [&](const Edge &other) {
    return other.to() == edge.to() && grammar_.linkOf(other.field) == Link::Next;
  };
  auto isShared = [&](const Edge &other) {
    return other.cell != edge.cell && other.to() == edge.to() && other.field == edge.field;
  };
  if (leadsBack || llvm::any_of(edges_, isLinked)) {
    grammar_.lend(*kinds_[*target].type);
    return grammar_.setLink(edge.field, Link::Borrowed);
  }
  if (grammar_.isRecursive(*target) || !llvm::any_of(edges_, isShared) ||
      grammar_.countedKind.value_or(*target) != *target)
    return false;
  grammar_.countedKind = target;
  return grammar_.setLink(edge.field, Link::Counted);
}

void Graph::learnLinks(llvm::ArrayRef<Value> roots, const Tactics &tactics) {
  order_ = reach(roots, /*followsAll=*/true);
  std::vector<Edge> live;
  for (Address address : order_)
    llvm::copy_if(edges_, std::back_inserter(live), [&](const Edge &edge) { return edge.from->address == address; });
  auto isAmongPeers = [&](const Edge &edge) {
    return !edge.isInArray && edge.to() != edge.from->address && kindAt(edge.to()) == edge.field.kind &&
           edge.from->storage == ir::Storage::Heap;
  };
  bool isNews = false;
  for (const Edge &edge : live)
    isNews |= isAmongPeers(edge) && learnNextAndBack(edge, tactics.flipsLinks);
  for (const Edge &edge : live)
    isNews |= tactics.nestsPeers && isAmongPeers(edge) && learnNestedPeers(edge);
  for (const Edge &edge : live)
    if (isAmongPeers(edge) && grammar_.linkOf(edge.field) != Link::Back && grammar_.linkOf(edge.field) != Link::Last &&
        !grammar_.nestingPeers.contains(edge.field))
      isNews |= grammar_.setLink(edge.field, Link::Next);
  for (const Edge &edge : live)
    for (const Edge &answer : live)
      if (grammar_.linkOf(edge.field) == Link::Next && grammar_.linkOf(answer.field) == Link::Back &&
          isAmongPeers(edge) && answer.from->address == edge.to() && answer.to() == edge.from->address &&
          answer.cell->value.term.isConstant())
        isNews |= grammar_.noteAnswer(edge.field, answer.field, answer.cell->value.term.value());
  for (const Edge &edge : live) {
    if (grammar_.linkOf(edge.field) == Link::Owning && tactics.shares)
      isNews |= learnSharing(edge);
    if (grammar_.linkOf(edge.field) == Link::Owning && !tactics.shares && isOwnerLink(edge))
      isNews |= grammar_.setLink(edge.field, Link::Owner);
    if (grammar_.linkOf(edge.field) == Link::Owner && !grammar_.sharedThrough.contains(edge.field))
      isNews |= learnShared(edge);
    if (grammar_.linkOf(edge.field) == Link::Owning && isLastLink(edge))
      isNews |= grammar_.setLink(edge.field, Link::Last);
    if (isStatic(edge.to()) && grammar_.linkOf(edge.field) == Link::Next &&
        grammar_.countNextFields(edge.field.kind) > 1)
      isNews |= grammar_.withSentinel.insert(edge.field.kind).second;
    const Structure *target = path_.structureAt(edge.to());
    bool leadsDown = grammar_.linkOf(edge.field) == Link::Next
                         ? isAmongPeers(edge)
                         : grammar_.linkOf(edge.field) == Link::Owning &&
                               !llvm::is_contained(reach(edge.cell->value, false), edge.from->address);
    if (std::optional<KindId> held = kindAt(edge.to()); held && leadsDown && edge.cell->value.term.isConstant())
      isNews |= grammar_.noteHolding(kindOf(*edge.from), *held,
                                     edge.cell->value.term.value() +
                                         (target != nullptr ? grammar_.keyOf(target->predicate).second : 0));
  }
  if (isNews)
    throw Restart{};
}

void Graph::forgetIgnoredLinks() {
  for (Block &block : path_.blocks)
    for (Piece &piece : block.pieces)
      if (piece.kind == Piece::Cell && piece.start.isConstant() &&
          grammar_.ignores({kindOf(block), piece.start.value()}))
        piece.value = {};
  std::erase_if(edges_, [](const Edge &edge) { return edge.cell->value.kind != Value::Pointer; });
}

bool Graph::sharesNodes() const {
  Addresses targets;
  auto isSecondLink = [&](const Value &link) {
    std::optional<KindId> kind = link.kind == Value::Pointer ? kindAt(link.address()) : std::nullopt;
    return kind && grammar_.countNextFields(*kind) > 1 && !targets.insert(link.address()).second;
  };
  return llvm::any_of(edges_,
                      [&](const Edge &edge) {
                        return edge.from->isLive && grammar_.linkOf(edge.field) == Link::Next &&
                               isSecondLink(edge.cell->value);
                      }) ||
         llvm::any_of(path_.structures,
                      [&](const Structure &segment) { return segment.hole && isSecondLink(segment.hole->root); });
}

void Graph::forgetStaleLinks() {
  auto leadsOn = [&](const Edge &edge) {
    return edge.cell->value.kind == Value::Pointer && grammar_.linkOf(edge.field) == Link::Next && kindAt(edge.to());
  };
  for (const Edge &edge : edges_) {
    auto hasTakenOver = [&](const Edge &other) {
      return leadsOn(other) && other.to() == edge.to() && other.cell->age > edge.cell->age;
    };
    if (leadsOn(edge) && llvm::any_of(edges_, hasTakenOver))
      edge.cell->value = {};
  }
  std::erase_if(edges_, [](const Edge &edge) { return edge.cell->value.kind != Value::Pointer; });
}

void Graph::forgetMovedPointers() {
  auto holds = [&](const Edge &edge) {
    Link link = grammar_.linkOf(edge.field);
    return edge.cell->value.kind == Value::Pointer && (link == Link::Owning || link == Link::Next) && kindAt(edge.to());
  };
  for (const Edge &edge : edges_) {
    if (!edge.isInArray || !holds(edge) || edge.to() == edge.from->address)
      continue;
    auto hasTakenOver = [&](const Edge &other) {
      bool isNewer = other.cell->age > edge.cell->age || (other.cell->age == edge.cell->age && other.isInArray);
      bool isLasting = other.isInArray || grammar_.isRecursive(other.field.kind);
      return &other != &edge && holds(other) && other.to() == edge.to() && isNewer && isLasting &&
             other.from->address != edge.to();
    };
    if (llvm::any_of(edges_, hasTakenOver))
      edge.cell->value = {};
  }
  std::erase_if(edges_, [](const Edge &edge) { return edge.cell->value.kind != Value::Pointer; });
}

} // namespace unheap::shape
